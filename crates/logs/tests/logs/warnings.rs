//! Files that look like something else than the scenario says.

use wattq_logs::Logs;

use crate::{assert_refused, assert_says, replay, with_file};

fn notes(table: &str, keys: &str) -> String {
    replay(table, keys).notes.concat()
}

fn rows(header: &str, count: u32, row: impl Fn(u32) -> String) -> String {
    (0..count).fold(format!("{header}\n"), |table, index| table + &row(index) + "\n")
}

#[test]
fn a_header_that_looks_like_data() {
    assert_says(notes("0,1\n5,2\n9,1", "time=0"), &["looks like data", "$1"]);
    assert_eq!(notes("0,1\n5,2\n9,1", "time=0\nheader_row=1"), "");
    assert_eq!(notes("t,2024\n5,2\n9,1", "time=t\nsize=2024"), "");
}

#[test]
fn times_of_day_from_several_days() {
    let hours = "Day,At\n2024-05-01,09:00\n2024-05-01,16:00\n2024-05-02,09:30\n2024-05-02,15:00";
    assert_refused(hours, "time=At", &["`Day` changes in row 4", "time = [\"Day\", \"At\"]"]);
    assert_eq!(replay(hours, "time=Day\ntime=At").trace.span(), 30.0 * 3600.0);
    assert_eq!(notes(hours, "time=At\nwhere=Day == '2024-05-02'"), "");
    assert_says(notes(hours, "time=Day"), &["dates alone", "time = [\"Day\", \"At\"]"]);
    assert_says(notes("At\n09:00\n16:00\n09:30", "time=At"), &["falls in row 4", "add dates"]);
    assert_says(notes("Day,At\n2024-05-01,09:00\n2024-05-02,09:30", "time=At"), &["fold all days into one"]);
}

#[test]
fn clock_times_typed_as_digits() {
    assert_says(notes("t\n0850\n0905", "time=t"), &["time_format = \"%H%M\""]);
    assert_says(notes("t\n085000\n090512", "time=t"), &["time_format = \"%H%M%S\""]);
    let unpadded = rows("t", 20, |row| (800 + row * 17 / 60 * 100 + row * 17 % 60).to_string());
    assert_says(notes(&unpadded, "time=t"), &["time_format"]);
    assert_eq!(notes(&rows("t", 20, |row| (800 + row * 17).to_string()), "time=t"), "");
}

#[test]
fn counts_replayed_as_jobs() {
    let counts =
        |name: &str| rows(&format!("t,{name}"), 6, |row| format!("{},{}", 60 * row, 40 + row * row % 5));
    for name in ["requests", "Anfragen"] {
        assert_says(
            notes(&counts(name), "time=t"),
            &["every 60", "`profile`", &format!("count = \"{name}\"")],
        );
    }
    assert_eq!(notes(&counts("ms"), "time=t\nsize=ms"), "");
    assert_eq!(notes(&rows("t,requests", 6, |row| format!("{},7", row * row)), "time=t"), "");
}

#[test]
fn a_histogram_without_its_weights() {
    let notes = |table: &str| {
        with_file(table, "size=ms", |query| Logs::default().distribution(query, &|_| None))
            .unwrap()
            .1
            .concat()
    };
    assert_says(notes("ms,count\n1,90\n10,9\n100,1"), &["histogram", "weight = \"count\""]);
    assert_says(notes("ms,cdf\n1,0.9\n10,0.99\n100,1"), &["cumulative = \"cdf\""]);
    assert_eq!(notes("id,ms\n1,7\n2,3\n3,9\n4,1\n5,2"), "");
}

#[test]
fn stamps_that_are_coarser_than_jobs_or_gaps() {
    let cautions = |table: &str, keys: &str, mean_time, has_spread| {
        replay(table, keys).cautions(0.5, mean_time, has_spread).concat()
    };
    let sparse = rows("t,d", 9, |row| format!("2024-05-01 10:00:{:02},0.25", 7 * row));
    assert_says(cautions(&sparse, "time=t", 0.02, false), &["jobs take 0.02", "spread = 1 "]);
    assert_says(cautions(&sparse, "time=t - d", 0.02, false), &["spread = 1 "]);
    assert_eq!(cautions(&sparse, "time=t", 0.02, true) + &cautions(&sparse, "time=t", 3.0, false), "");
    let crowded = rows("t", 9, |row| format!("10:{:02}", row / 3));
    assert_says(cautions(&crowded, "time=t", 100.0, false), &["gaps are shorter", "spread = 60 "]);
    let millis = rows("t", 9, |row| (1_700_000_000_000 + 17 * u64::from(row)).to_string());
    for keys in ["time=t / 1000", "time=t\ntime_scale=0.001"] {
        assert_says(cautions(&millis, keys, 0.0002, false), &["spread = 0.001 "]);
    }
}

#[test]
fn a_load_far_above_one() {
    let replay = replay(
        rows("t,ms", 9, |row| format!("{},200", 1000 * row + row % 2)),
        "time=t\ntime_scale=0.001\nsize=ms",
    );
    assert_says(
        replay.cautions(200.0, 200.0, false).concat(),
        &["load is 200", "`time_scale` changes only the times", "`size`"],
    );
    assert!(replay.cautions(0.9, 200.0, false).is_empty());
}

#[test]
fn a_refusal_points_at_the_column_that_would_settle_it() {
    let log = "weekday,stamp,took\nMonday,2024-05-06 10:00,1\nMonday,2024-05-06 10:01,1";
    assert_refused(log, "", &["`time` is missing", "add time = \"stamp\""]);
    assert_refused(log, "time=weekday", &["row 2", "time = \"stamp\""]);
}
