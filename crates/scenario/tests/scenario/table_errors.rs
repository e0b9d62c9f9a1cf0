use wattq_scenario::limits;

use crate::{assert_says, beside, replay, with_flags};

#[test]
fn a_bad_cell_is_named_with_its_row_and_text() {
    for cell in ["n/a", "NaN", "inf", "1e999", "#DIV/0!", "about 5", "1 2", "1.2.3"] {
        for end in ["\n", "\r\n", "\r"] {
            let table = format!("time,size\n\n1,1\n\n\n2,{cell}\n3,1").replace('\n', end);
            assert_says(
                replay(table, ""),
                &["test.toml:2:", "log.csv: in row 6, column `size`", &format!("`{cell}`")],
            );
        }
    }
    assert_says(replay("time,size\n1,1\n2,", ""), &["row 3", "the cell is empty"]);
    assert_says(replay("time,size\n1,1\n2", ""), &["row 3", "the cell is empty"]);
    assert_says(replay("time,size\n2,1\n1,-4", ""), &["row 3, `size` is -4", "not negative"]);
    assert_says(replay("time,size\n2023-02-29 10:00,1", ""), &["row 2", "`2023-02-29 10:00` is neither"]);
    assert_says(replay("time,size\n2023-02-28 10:00 CST,1", ""), &["row 2", "is neither"]);
}

#[test]
fn what_reads_two_ways_asks_for_a_key() {
    assert_says(replay("time;size\n1;1,234\n2;5", ""), &["row 2, `1,234` is ambiguous", "set decimal"]);
    assert_says(replay("time;size\n1;1.234\n2;5", ""), &["row 2, `1.234` is ambiguous", "set decimal"]);
    assert_says(replay("time,size\n01/02/2024,1\n01/03/2024,1", ""), &["ambiguous", "set date_order"]);
    assert_says(replay("time,size\n01/02/24,1", ""), &["which number is the year", "set date_order"]);
    assert_says(
        replay("time,size\n2024-01-01 10:00Z,1\n2024-01-01 11:00,1", ""),
        &["row 3", "set `time_zone`"],
    );
    assert_says(replay("time,size\n23:59,1\n00:01,1", ""), &["row 3", "next day"]);
    assert_says(replay("time,size\n2024-10-27 02:30,1", ", time_zone = 'Europe/Berlin'"), &["clocks change"]);
}

#[test]
fn likely_readings_come_with_a_note() {
    let note = |table: &str| replay(table, "").unwrap().notes.join("\n");
    assert!(note("time\tsize\n1\t1.234").contains("set decimal"));
    assert_eq!(note("time,size\n1,1.234"), "");
    assert!(note("time,size\n45246.5,1\n45246.6,1").contains("time_scale = 86400"));
    assert!(note("time,size\n1700000000000,1").contains("time_scale = 0.001"));
    assert!(note("time,size\n2024-03-30,1\n2024-04-01,1").contains("set `time_zone`"));
    assert!(note("time,size,host\n1,1,a\n2,1").contains("row 3 has fewer cells"));
}

#[test]
fn a_file_that_contradicts_itself_is_refused() {
    assert_says(replay("time;size\n1;1.5\n2;2,5", ""), &["row 3", "`2,5` does not fit", "row 2"]);
    assert_says(replay("time;size\n1;1.5", ", decimal = ','"), &["`1.5` does not fit", "`decimal`"]);
    assert_says(replay("time,size\n13/01/2024,1\n01/14/2024,1", ""), &["row 3", "does not fit"]);
    assert_says(replay("time,size\n2024-01-01,1\n45000,1", ""), &["row 3", "is a number, but row 2"]);
}

#[test]
fn rows_are_never_lost_or_shifted() {
    assert_says(replay("time,size\n1,1\n2,1,5", ""), &["row 3, `2,1,5`, has 3 cells"]);
    assert_says(replay("time,size,note\n1,1,\n2,1,5,", ""), &["row 3", "has 4 cells"]);
    assert_says(replay("time,size,note\n1,1,\"open\n2,1,x\n3,1,y", ""), &["quote in row 2 is never closed"]);
    let text = "arrivals.rate = 0.1\njobs.size = { dist = 'empirical', file = 'log.csv', column = 'size' }";
    assert_says(beside(b"id,size\na,1\nb,2\nTotal,3\n,\n", text), &["row 4", "`Total`"]);
}

#[test]
fn a_missing_file_or_column_is_explained() {
    assert_says(replay("", ""), &["the file is empty"]);
    assert_says(replay("time,size\n", ""), &["no rows"]);
    assert_says(replay("Title\ntime;sizes\n1;1", ""), &["no column `size`; row 2", "did you mean `sizes`?"]);
    assert_says(replay("time\n1", ""), &["no column `size`", "use a name from the header"]);
    assert_says(replay("1,2\n3,4", ""), &["no column `time`", "no header"]);
    assert_says(replay("time,size,size\n1,1,1", ""), &["several columns"]);
    assert_says(replay("PK\x03\x04", ""), &["export the table as CSV"]);
    assert_says(
        with_flags("arrivals.trace = { file = 'absent.csv', time = 't' }", &[]),
        &["relative to the scenario"],
    );
    assert_says(with_flags("arrivals.trace = { file = '.', time = 't' }", &[]), &["folder"]);
    let text = "params.k = 1\narrivals.trace = { file = 'log.csv', time = 't', size = '2 * k' }";
    assert_says(beside(b"t,K\n1,1", text), &["both a column and a param"]);
}

#[test]
fn an_endless_line_is_refused() {
    assert_says(
        replay(format!("time,size\n1,1\n{}", "1".repeat(limits::LINE_BYTES + 1)), ""),
        &["longer than the limit"],
    );
}
