use std::io::Write;

use wattq_scenario::{Case, Scenario};

use crate::{beside, replay};

const PLAIN: &str = "time,size\n10,1.5\n12.25,2000\n70,0.25\n";

fn columns(case: &Case) -> (Vec<f64>, Vec<f64>) {
    let trace = case.system.arrivals().trace().unwrap();
    (trace.times().to_vec(), trace.sizes().unwrap().values().to_vec())
}

/// Checks that a table holds what `PLAIN` does, and returns the notes.
#[track_caller]
fn as_plain(table: impl AsRef<[u8]>, keys: &str) -> Vec<String> {
    let case = replay(table, keys).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(columns(&case), (vec![0.0, 2.25, 60.0], vec![1.5, 2000.0, 0.25]));
    case.notes
}

#[track_caller]
fn assert_plain(table: impl AsRef<[u8]>) {
    assert_eq!(as_plain(table, ""), [""; 0]);
}

fn times(cells: &[&str], keys: &str) -> Vec<f64> {
    let rows: String = cells.iter().map(|cell| format!("{cell};1\n")).collect();
    columns(&replay(format!("time;size\n{rows}"), keys).unwrap_or_else(|error| panic!("{error}"))).0
}

#[test]
fn byte_order_marks_and_utf16() {
    let marked = format!("\u{feff}{PLAIN}");
    assert_plain(&marked);
    assert_plain(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_plain(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    assert_plain(PLAIN.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
}

#[test]
fn windows_code_pages() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    let pages = [
        (WINDOWS_1252, "Größe"),
        (WINDOWS_1251, "Размер"),
        (GBK, "大小"),
        (SHIFT_JIS, "表示"),
        (EUC_KR, "크기"),
    ];
    for (page, name) in pages {
        let text = format!("arrivals.trace = {{ file = 'log.csv', time = 'time', size = '{name} * 2' }}");
        let cases = beside(&page.encode(&PLAIN.replace("size", name)).0, &text).unwrap();
        assert_eq!(columns(&cases[0]).1, [3.0, 4000.0, 0.5]);
    }
}

#[test]
fn line_ends() {
    assert_plain(PLAIN.replace('\n', "\r\n"));
    assert_plain(PLAIN.replace('\n', "\r"));
    assert_plain(PLAIN.replacen('\n', "\r\n", 2));
    assert_plain(PLAIN.trim_end());
}

#[test]
fn delimiters() {
    for delimiter in [";", "\t", "|"] {
        assert_plain(PLAIN.replace(',', delimiter));
    }
    as_plain(PLAIN.replace(',', " "), ", delimiter = ' '");
}

#[test]
fn decimal_commas_and_thousands() {
    assert_plain(PLAIN.replace(',', ";").replace('.', ","));
    assert_plain("time,size\n10,\"1,5\"\n\"12,25\",2000\n70,\"0,25\"");
    assert_plain(PLAIN.replace("2000", "\"2,000\""));
    assert_plain("time;size\n10;1,5\n12,25;2\u{a0}000,0\n70;2,5E-1");
    // The first row reads both ways until the second settles it.
    assert_plain("time;size\n10;1,500\n12,25;2.000\n70;0,25");
    assert_eq!(times(&["1.000", "2.000", "3.000,5"], ""), [0.0, 1000.0, 2000.5]);
    assert_eq!(times(&["1,000", "2,000"], ", decimal = ','"), [0.0, 1.0]);
    assert_eq!(times(&["1,000", "2,000"], ", decimal = '.'"), [0.0, 1000.0]);
}

#[test]
fn quotes_and_stray_spaces() {
    assert_plain("\"time\", \"size\"\n\"10\", \"1.5\"\n 12.25 ,\t2000\n\" 70\",0.25\u{a0}\n");
    let notes = as_plain(
        "text,time,size\n\"a, \"\"b\"\"\",10,1.5\n\"two\nlines\",12.25,2000\n5\" disk,70,0.25\n",
        "",
    );
    assert!(notes[0].contains("row 3 has a quoted cell of several lines"));
}

#[test]
fn title_rows_are_skipped_with_a_note() {
    let table = format!("Requests, by time\nexported;today\n\n{PLAIN}");
    assert!(as_plain(&table, "")[0].contains("above the header in row 4"));
    assert!(as_plain(&table, ", header_row = 4").is_empty());
}

#[test]
fn empty_rows_and_columns() {
    assert_plain(format!("\n{}  \n,\n,,,\n\n", PLAIN.replace("\n70", "\n\n70")));
    assert_plain(PLAIN.replace('\n', ",\n"));
    assert_plain("time,size\n10,1.5,\n12.25,2000,\n70,0.25,\n");
}

#[test]
fn headers_in_any_case_and_order() {
    assert_plain(PLAIN.replace("time,size", "# TIME , Size"));
    assert_plain(",size,time\n0,1.5,10\n1,2000,12.25\n2,0.25,70");
}

#[test]
fn rows_are_sorted_and_ties_keep_their_order() {
    assert!(as_plain("time,size\n70,0.25\n10,1.5\n12.25,2000", "")[0].contains("row 3 is out of order"));
    let case = replay("time,size\n5,3\n5,1\n-1,9\n5,2", "").unwrap();
    assert_eq!(columns(&case), (vec![0.0, 6.0, 6.0, 6.0], vec![9.0, 3.0, 1.0, 2.0]));
}

#[test]
fn gzip() {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(PLAIN.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    assert_plain(&packed);
    crate::assert_says(replay(&packed[..packed.len() - 6], ""), &["cannot be read"]);
}

#[test]
fn date_times_with_and_without_a_zone() {
    let with_zone = [
        "2024-02-29T13:30:01.5Z",
        "2024-02-29 14:30:01,5+01:00",
        "2024-02-29 08:00:01.5 -0530",
        "[29/Feb/2024:13:30:01.5 +0000]",
        "Thu, 29 Feb 2024 13:30:01.5 GMT",
        "20240229T133001.5Z",
    ];
    for cell in with_zone {
        assert_eq!(times(&["2024-02-29 13:00 UTC", cell], ""), [0.0, 1801.5], "{cell}");
    }
    let without = [
        "2024/2/29 13:30:01.5",
        "29.02.2024 13:30:01.5",
        "2/29/2024 1:30:01.5 PM",
        "February 29, 2024 13:30:01.5",
    ];
    for cell in without {
        assert_eq!(times(&["2024-02-29", cell], ""), [0.0, 48_601.5], "{cell}");
    }
    assert_eq!(times(&["12:00:01 AM", "9:00"], ""), [0.0, 32_399.0]);
}

#[test]
fn day_and_month_are_settled_by_a_row_or_a_key() {
    const DAY: f64 = 86_400.0;
    assert_eq!(times(&["01/02/2024", "01/03/2024", "01/13/2024"], ""), [0.0, DAY, 11.0 * DAY]);
    assert_eq!(times(&["01/02/2024", "01/03/2024"], ", date_order = 'dmy'"), [0.0, 29.0 * DAY]);
    assert_eq!(times(&["01/02/24", "01/03/24"], ", date_order = 'mdy'"), [0.0, DAY]);
    assert_eq!(times(&["01/02/2024 10:00", "01/02/2024 10:01"], ""), [0.0, 60.0]);
}

#[test]
fn a_time_zone_takes_the_change_of_clocks_into_account() {
    let cells = ["2024-03-31 01:59:00", "2024-03-31 03:01:00"];
    assert_eq!(times(&cells, ", time_zone = 'Europe/Berlin'"), [0.0, 120.0]);
    assert_eq!(times(&cells, ""), [0.0, 3720.0]);
}

#[test]
fn nanoseconds_survive_a_distant_epoch() {
    let pairs = [
        (["2024-01-01 00:00:00.999999999", "2024-01-01 00:00:01.000000002"], ""),
        (["1700000000.999999999", "1700000001.000000002"], ""),
        (["1700000000999999999", "1700000001000000002"], ", time_scale = 1e-9"),
    ];
    for (cells, keys) in pairs {
        assert!((times(&cells, keys)[1] - 3e-9).abs() < 1e-15, "{cells:?}");
    }
}

#[test]
fn sizes_are_a_column_or_an_expression() {
    let sizes = |size: &str| {
        let text =
            format!("params.k = 3\narrivals.trace = {{ file = 'log.csv', time = 't', size = '{size}' }}");
        columns(&beside(b"t,In,out (ms),k\n0,1,10,7\n1,2,20,7", &text).unwrap()[0]).1
    };
    assert_eq!(sizes("Out (ms)"), [10.0, 20.0]);
    assert_eq!(sizes("`out (ms)` / 2 + in + `k`"), [13.0, 19.0]);
    assert_eq!(sizes("0.5"), [0.5, 0.5]);
}

#[test]
fn an_empirical_distribution_reads_one_column() {
    let text = "arrivals.rate = 0.1\njobs.size = { dist = 'empirical', file = 'log.csv', column = 'size' }";
    for table in ["size\n1.5\n4.5", "size\n1,5\n4,5", "Size\nid;size\na;1,5\nb;4,5"] {
        assert_eq!(beside(table.as_bytes(), text).unwrap()[0].system.size().mean(), 3.0);
    }
}

#[test]
fn a_sweep_over_sizes_reads_the_file_once() {
    let folder = tempfile::tempdir().unwrap();
    let (table, file) = (folder.path().join("log.csv"), folder.path().join("test.toml"));
    let text = "params.k = 1\narrivals.trace = { file = 'log.csv', time = 'time', size = 'k * size' }\nsweep.k = [1, 2, 1]";
    std::fs::write(&table, PLAIN).unwrap();
    std::fs::write(&file, text).unwrap();
    let scenario = Scenario::load(&file, &[]).unwrap();
    std::fs::remove_file(&table).unwrap();
    let cases = crate::cases(&scenario);
    assert_eq!(columns(&cases[1]).1, [3.0, 4000.0, 0.5]);
    let address = |case: &Case| case.system.arrivals().trace().unwrap().sizes().unwrap().values().as_ptr();
    assert_eq!(address(&cases[0]), address(&cases[2]));
}

#[test]
fn digits_that_spell_a_date_are_numbers_with_a_warning_until_a_key_says_otherwise() {
    let span = |case: &wattq_scenario::Case| case.system.arrivals().trace().unwrap().span();
    for (first, last, seconds) in [
        ("20240131", "20240201", 86_400.0),
        ("202401312359", "202402010001", 120.0),
        ("20240131235959", "20240201000001.5", 2.5),
    ] {
        let table = format!("time,size\n{first},1\n{last},1\n");
        assert!(replay(&table, "").unwrap().notes.concat().contains("set date_order = \"ymd\""), "{first}");
        assert!(replay(&table, ", time_scale = 1").unwrap().notes.is_empty());
        assert_eq!(span(&replay(&table, ", date_order = 'ymd'").unwrap()), seconds);
    }
}
