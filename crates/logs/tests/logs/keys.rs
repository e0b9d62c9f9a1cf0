use wattq_logs::Logs;
use wattq_model::Distribution;

use crate::{assert_jobs, assert_refused, assert_says, replay, with_file};

const JOBS: [(f64, f64); 2] = [(0.0, 5.0), (2.0, 7.0)];

#[test]
fn columns_by_place_need_no_header() {
    let tables = [
        "1,5\n3,7",
        "1;5,0\n3;7,0",
        "  1   5\n3\t7 \n",
        "# made today\n1 5\n3 7",
        "when,how long\n1,5\n3,7",
        "# t s\n1 5\n3 7",
        "1,5,a\n3,7,b",
    ];
    for table in tables {
        assert_eq!(assert_jobs(table, "time=$1\nsize=$2", &JOBS), "", "{table}");
    }
    assert_jobs("t,s\n1,5\n3,7", "time=t\nsize=$2", &JOBS);
    assert_jobs("t    s\n1    5\n3    7", "time=t\nsize=s", &JOBS);
    assert_jobs("t x s\n1  5\n3 0 7", "time=t\nsize=s\ndelimiter= ", &JOBS);
    assert_jobs("2024-01-31 10:00:01\n2024-01-31 10:00:03", "time=$1\nsize=1", &[(0.0, 1.0), (2.0, 1.0)]);
    assert_refused("1,5\n3,7", "time=$1\nsize=$3", &["no column `$3`"]);
    assert_refused("1,n/a\n3,7", "time=$1\nsize=$2", &["row 1"]);
}

#[test]
fn where_compares_numbers_texts_and_dates() {
    let log = "at,s,app,code\n2024-01-31 23:00,9,shop,200\n2024-02-01 00:00:01,5,shop,200\n2024-02-01 00:00:02,x,blog,200\n\
               2024-02-01 00:00:03,7,shop,302\n2024-02-01 00:00:04,1,shop,500";
    assert_jobs(log, "time=at\nsize=s\nwhere=at >= '2024-02-01' and app == 'shop' and code < 400", &JOBS);
    assert_refused(log, "time=at\nwhere=app == 'Shop'", &["none of its 5 rows"]);
    assert_refused(log, "time=at\nwhere=app == shop", &["put it in quotes: 'shop'"]);
    assert_refused(log, "time=at\nwhere=at > '09:00'", &["time of day alone"]);
    assert_refused(log, "time=at\nwhere=s > 2", &["row 4, column `s`"]);
}

#[test]
fn a_columns_name_comes_before_an_expression_or_a_built_in() {
    assert_jobs("a-b,a,b,pi\n1,9,9,5\n3,9,9,7", "time=a-b\nsize=pi * 1", &JOBS);
}

#[test]
fn a_param_in_any_key_is_followed() {
    with_file("t,s\n1,5\n3,7\n", "time=t * k\nsize=s * k\nwhere=s > 2 * k", |query| {
        let logs = Logs::default();
        let jobs = |k: f64| {
            let trace = logs.replay(query, false, &|name| (name == "k").then_some(k)).unwrap().trace;
            (trace.times().to_vec(), trace.sizes().unwrap().values().to_vec())
        };
        assert_eq!(jobs(2.0), (vec![0.0, 4.0], vec![10.0, 14.0]));
        assert_eq!(jobs(3.0), (vec![0.0], vec![21.0]));
    });
}

#[test]
fn units_totals_comments_and_repeated_headers_are_skipped_with_a_note() {
    let keys = "time=t\nsize=s";
    assert_says(assert_jobs("t,s\n[s],ms\n1,5\n3,7", keys, &JOBS), &["row 2", "units"]);
    assert_says(assert_jobs("t,s,n\n,-,kg\n1,5,1\n3,7,1", keys, &JOBS), &["row 2", "units"]);
    assert_refused("t,s,n\n,,4\n1,5,1\n3,7,1", keys, &["row 2", "empty"]);
    for totals in ["Total,12", ",12", "Sum:,12\nAverage,6", "(2 rows)"] {
        assert_says(assert_jobs(format!("t,s\n1,5\n3,7\n{totals}\n"), keys, &JOBS), &["totals from row 4"]);
    }
    assert_says(
        assert_jobs("t,s\n1,5\n# restarted\nt,s\n3,7", keys, &JOBS),
        &["comments: 1", "repeats of the header: 1"],
    );
    assert_eq!(assert_jobs("t,s,op\n1,5,max\n3,7,sum", keys, &JOBS), "");
    assert_refused("t,s\n1,5\nTotal,5\n3,7", keys, &["row 3"]);
    assert_refused("t,s\n1,5\n3,7\n,4", keys, &["row 4", "empty"]);
    assert_refused("t,s,op\n1,5,a\n3,7,b\n4,12,Total", keys, &["row 4", "sums up the others"]);
}

#[test]
fn classes_take_their_places_among_those_declared() {
    let replay = replay("t,app\n3,web\n1,batch\n2,web", "time=t\nclass=app");
    let mut names = vec!["batch".to_owned(), "other".to_owned()];
    let trace = replay.among_classes(&mut names).unwrap();
    assert_eq!((trace.classes().unwrap().values(), names[2].as_str()), (&[0.0, 2.0, 2.0][..], "web"));
    assert_refused("t,n\n1,0", "time=t\nservers=n", &["row 2", "at least 1"]);
}

#[test]
fn weights_and_cumulative_shares_make_one_distribution() {
    let table = "v,count,share,percent\n4,1,1,100%\n1,2,0.5,50%\n3,0,0.75,75%\n2,1,0.75,75%\n";
    let read = |keys: &str| {
        with_file(table, &format!("size=v\n{keys}"), |query| Logs::default().distribution(query, &|_| None))
    };
    let expected = Distribution::discrete(&[1.0, 2.0, 4.0], &[0.5, 0.25, 0.25]).unwrap();
    for keys in ["weight=count", "cumulative=share", "cumulative=percent", "cumulative=share * 100"] {
        assert_eq!(read(keys).unwrap(), (expected.clone(), Vec::new()), "{keys}");
    }
    assert_says(read("cumulative=share\nwhere=v < 4").unwrap().1.concat(), &["ends at 0.75"]);
    assert_says(read("cumulative=count").unwrap_err(), &["falls from 2", "`weight`"]);
    assert_says(read("weight=count * 0").unwrap_err(), &["every weight is 0"]);
}

#[test]
fn counts_become_a_profile() {
    let steps = |table: &str, keys: &str| {
        let (profile, notes) =
            with_file(table, keys, |query| Logs::default().profile(query, &|_| None)).unwrap();
        (profile.steps().iter().map(|step| (step.to, step.most)).collect::<Vec<_>>(), notes.concat())
    };
    assert_eq!(
        steps("at,n\n10:00,60\n10:03,0\n10:01,240\n", "time=at\nsize=n"),
        (
            vec![(60.0, 1.0), (180.0, 2.0), (300.0, 0.0)],
            "log: row 4 is out of order, so the rows were sorted by time".into()
        )
    );
    let (summed, note) = steps("at,n\n0,1\n0,3\n2,6", "time=at\nsize=n");
    assert_eq!(summed, [(2.0, 2.0), (4.0, 3.0)]);
    assert_says(note, &["added up"]);
    assert_says(steps("at,n\n0,1\n1,1\n2,1\n3,1\n4,1\n9,1", "time=at\nsize=n").1, &["count of 0"]);

    let wide = "App,Trigger,1,2,3,4\na,http,60,0,30,0\nb,timer,6,6,6,6\nc,http,0,0,90,120\n";
    assert_eq!(
        steps(wide, "where=Trigger == 'http'").0,
        [(60.0, 1.0), (120.0, 0.0), (180.0, 2.0), (240.0, 2.0)]
    );
    assert_eq!(steps(wide, "").0[0], (60.0, 1.1));
    assert_refused(wide, "", &["`profile` in place of `trace`"]);
}
