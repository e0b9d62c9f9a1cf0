use crate::{assert_jobs, assert_refused, assert_says, replay};

fn table(cells: &[&str]) -> String {
    cells.iter().fold("time;x\n".to_owned(), |table, cell| table + cell + ";1\n")
}

#[track_caller]
fn times(cells: &[&str], keys: &str) -> Vec<f64> {
    replay(table(cells), &format!("time=time\n{keys}")).trace.times().to_vec()
}

#[test]
fn dates_as_programs_write_them() {
    let zoned = [
        "2024-01-31T09:30:00Z[UTC]",
        "20240131T0930Z",
        "Wed Jan 31 09:30:00 UTC 2024",
        "Wed Jan 31 10:30:00 +0100 2024",
        "Wed Jan 31 10:30:00 2024 +0100",
        "Wed Jan 31 2024 10:30:00 GMT+0100 (Central European Standard Time)",
        "2024-01-31 23:30:00+14:00",
    ];
    for cell in zoned {
        assert_eq!(times(&["2024-01-31T09:00Z", cell], ""), [0.0, 1800.0], "{cell}");
    }
    assert_eq!(times(&["Wed Jan 31 09:30:00 2024", "[Thu Feb  1 09:30:00.5 2024]"], ""), [0.0, 86_400.5]);
    for zone in ["+25:00", "-15", "+14:30", "+01:60"] {
        assert_refused(table(&[&format!("2024-01-31 09:30{zone}")]), "time=time", &["row 2", "neither"]);
        assert_refused(table(&["1"]), &format!("time=time\ntime_zone={zone}"), &["zone is not known"]);
    }
}

#[test]
fn a_missing_year_is_mentioned_where_it_matters() {
    let read = |cells: [&str; 2]| {
        let replay = replay(table(&cells), "time=time");
        (replay.trace.span(), replay.notes.concat())
    };
    assert_eq!(read(["Jan  9 23:59:59", "Jan 10 00:00:01"]), (2.0, String::new()));
    assert_eq!(read(["Feb 28 23:59:59", "Feb 29 00:00:01"]), (2.0, String::new()));
    for (cells, assumed) in [
        (["Dec 31 23:59:59", "Jan  1 00:00:01"], "new year"),
        (["Feb 28 23:59:59", "Mar  1 00:00:01"], "28 days"),
    ] {
        assert_eq!(read(cells).0, 2.0);
        assert_says(read(cells).1, &["no year", assumed]);
    }
    let syslog = "Mar  1 09:00:00 host app: took 5\nMar  1 09:00:07 host app: took 2\n";
    assert_jobs(syslog, "time=$1\ntime=$2\ntime=$3\nsize=$7", &[(0.0, 5.0), (7.0, 2.0)]);
}

#[test]
fn a_pattern_reads_what_looks_like_numbers() {
    assert_eq!(times(&["130", "0850", "905"], "time_format=%H%M"), [0.0, 26_400.0, 27_300.0]);
    assert_eq!(times(&["31.01.24 0930", "01.02.24 0930"], "time_format=%d.%m.%y %H%M"), [0.0, 86_400.0]);
    assert_eq!(times(&["59:01.5", "59:03.25"], "time_format=%M:%S.%f"), [0.0, 1.75]);
    assert_jobs(
        "in,out\n0850,0905\n0900,1000",
        "time=in\nsize=out - in\ntime_format=%H%M",
        &[(0.0, 900.0), (600.0, 3600.0)],
    );
    assert_refused(table(&["0875"]), "time=time\ntime_format=%H%M", &["`0875` does not fit"]);
    assert_refused(table(&["1"]), "time=time\ntime_format=HHMM", &["no strftime pattern"]);
}

#[test]
fn durations_and_differences_are_seconds() {
    assert_jobs(
        "t,took\n0,00:10:00\n25:00:00,PT1M",
        "time=t * 1\nsize=took\nwhere=took < '0:05'",
        &[(0.0, 60.0)],
    );
    let log = "Start,End\n2024-01-31 23:59:59.000000001,2024-02-01 00:00:00.000000003\n";
    let size = replay(log, "time=Start\nsize=End - Start").trace.sizes().unwrap().values()[0];
    assert!((size - 1.000_000_002).abs() < 1e-10, "{size}");
    assert_refused(log, "time=Start\nsize=End", &["a point in time", "End - Start"]);
    // 1706745600 is 1 February 2024.
    assert_jobs("Start,end\n2024-01-31 23:59:58,1706745600\n", "time=Start\nsize=end - Start", &[(0.0, 2.0)]);
    assert_refused(
        "Start,End\n2024-01-31 10:00,2024-01-31 11:00Z\n",
        "time=Start\nsize=End - Start",
        &["time_zone"],
    );
}

#[test]
fn text_after_a_closing_quote_makes_no_number() {
    for cell in ["\"1\"2", "\"1\" 2", "\"1\"\"2\"", "1\"2\""] {
        assert_refused(format!("t,s\n1,1\n2,{cell}\n"), "time=t\nsize=s", &["row 3, column `s`"]);
    }
    assert_jobs("t,note,s\n1,\"a\"b,2\n2, \"c, d\" ,\"3\" \n", "time=t\nsize=s", &[(0.0, 2.0), (1.0, 3.0)]);
}

#[test]
fn a_cell_is_read_the_same_whatever_came_before_it() {
    let spellings = [
        "2024-01-31T09:30:@+01:00",
        "31/Jan/2024:09:30:@ -0500",
        "Wed Jan 31 09:30:@ UTC 2024",
        "31 Jan 2024 9:30:@ PM GMT",
    ];
    for spelling in spellings {
        let cells = ["00", "07", "07.25", "08,5", "41.123456789", "41.1234567899", "59", "60"]
            .map(|seconds| spelling.replace('@', seconds));
        let cells = cells.each_ref().map(String::as_str);
        let alone = cells.map(|cell| times(&[cells[0], cell], "")[1]);
        assert_eq!(times(&cells, ""), alone, "{spelling}");
        assert_eq!(alone[3], 8.5);
    }
    let numbers = ["0.5", "0.1", "007", "4.35", "123456789.12345", "0.000000000000001", "9007199254740993"];
    let sizes = replay(table(&numbers), "time=x\nsize=time").trace.sizes().unwrap().values().to_vec();
    assert_eq!(sizes, numbers.map(|number| number.parse::<f64>().unwrap()));
}
