use wattq_logs::Logs;

use crate::{assert_jobs, assert_refused, assert_says, replay, with_file};

pub const JSON: &str = r#"{"at": "2024-05-01T10:00:00Z", "kind": "start"}
{"at": "2024-05-01T10:00:01Z", "kind": "r\u00e9q", "http": {"ms": 250, "ok": true}, "tags": [{"ms": 9}]}

{"http.ms": "500", "kind": "réq", "at": "2024-05-01T10:00:03.5Z", "http": {"ok": false}}
"#;

pub const SWF: &str = "; MaxProcs: 8
1 100 5 30 4 -1 -1 4 60 -1 1 1 1 -1 1 -1 -1 -1
2 110 5 -1 1 -1 -1 1 60 -1 5 1 1 -1 1 -1 -1 -1
3 120 5 0 1 -1 -1 1 60 -1 0 1 1 -1 1 -1 -1 -1 ; failed at once
4 130 -1 20 2 -1 -1 2 60 -1 1 2 1 -1 1 -1 -1 -1
4 130 5 8 2 -1 -1 2 60 -1 2 2 1 -1 1 -1 -1 -1
";

pub const SACCT: &str = "JobID|JobName|Submit|Start|End|Elapsed|State|AllocCPUS|
7|\"half|2024-05-01T10:00:00|2024-05-01T10:00:09|2024-05-02T12:00:09|1-02:00:00|TIMEOUT|4|
7.batch|batch|2024-05-01T10:00:09|2024-05-01T10:00:09|2024-05-02T12:00:09|1-02:00:00|CANCELLED|4|
8_1|b|2024-05-01T10:01:00|2024-05-01T10:02:00|2024-05-01T10:12:30|10:30|COMPLETED|1|
9|c|2024-05-01T10:02:00|None|2024-05-01T10:03:00|00:00:00|CANCELLED by 5|0|
10|d|2024-05-01T10:03:00|2024-05-01T10:04:00|Unknown|00:09:00|RUNNING|1|
";

pub const ACCESS: &str = r#"192.0.2.1 - ann [01/May/2024:10:00:02 +0200] "GET /a?q=\"x\" HTTP/1.1" 200 - "-" "A \"b\" c" 1.500 "-" urt="0.1, 0.2"
2001:db8::1 - - [01/May/2024:08:00:03 +0000] "-" 400 0 "-" "-" 0.000 "-" urt="-"
192.0.2.2 - - [01/May/2024:10:00:09 +0200] "POST /b HTTP/2.0" 201 17 "https://example.test/" "B" 0.250 "-" urt="0.2"
"#;

pub const IIS: &str = "#Software: IIS
#Fields: date time cs-uri-stem sc-status time-taken
2024-05-01 23:59:59 /a 200 1500
#Fields: time-taken sc-status date time
250 404 2024-05-02 00:00:01
";

pub const K6: &str = "metric_name,timestamp,metric_value,status
vus,1714557600,1,
http_reqs,1714557602,1,200
http_req_duration,1714557602,1500,200
http_req_duration,1714557604,250,500
iteration_duration,1714557604,3000,
";

pub const JMETER: &str =
    "timeStamp,elapsed,label,success\n1714557601500,250,\"b, c\",false\n1714557600000,2000,a,true\n";

#[test]
fn json_lines_have_nested_keys_and_rows_of_other_kinds() {
    let (keys, jobs) = ("time=at\nsize=`http.ms` / 1000\n", [(0.0, 0.25), (2.5, 0.5)]);
    assert_eq!(assert_jobs(JSON, &format!("{keys}where=kind == 'réq' and http.ms > 0"), &jobs), "");
    assert_says(assert_jobs(JSON, &format!("{keys}missing=skip"), &jobs), &["empty cell: 1, from row 1"]);
    assert_jobs(JSON, &format!("{keys}where=http.ok == false\nmissing=skip"), &[(0.0, 0.5)]);
    let mixed = "{\"t\":1,\"a\":5}\n{\"t\":2,\"a\":[{}],\"a-b\":1}\n{\"t\":3,\"a\":{\"b\":4}}";
    assert_jobs(mixed, "time=t\nsize=a.b\nmissing=skip", &[(0.0, 4.0)]);
    assert_refused(JSON, keys, &["row 1, column `http.ms`", "missing = \"skip\""]);
    assert_refused(JSON, "time=at\nsize=http.mss", &["did you mean `http.ms`?"]);
    assert_refused("{\"t\": 1}\n{\"t\": 2\n", "time=t", &["row 2", "no JSON object"]);
    assert_refused("[\n  {\"t\": 1}\n]", "time=t", &["jq -c"]);
    assert_jobs(
        "{\"t\":1700000000.000000001}\n{\"t\":1700000000.000000004}",
        "time=t\nsize=1",
        &[(0.0, 1.0), (3e-9, 1.0)],
    );
}

#[test]
fn a_json_key_may_first_appear_late_and_other_values_may_be_of_any_depth() {
    let deep = format!("{{\"t\": 0, \"x\": {}1{}}}\n", "{\"x\":".repeat(10_000), "}".repeat(10_000));
    let log = deep + &"{\"t\": 1}\n".repeat(3000) + "{\"t\": 2, \"ms\": 7}";
    assert_jobs(log, "time=t\nsize=ms\nmissing=skip", &[(0.0, 7.0)]);
}

#[test]
fn swf_leaves_out_what_is_no_job_and_gives_processors_when_asked() {
    let jobs = [(0.0, 30.0), (20.0, 0.0), (30.0, 20.0)];
    let notes = assert_jobs(SWF, "", &jobs);
    assert_says(
        notes,
        &[
            "without a submit or run time: 1",
            "parts of jobs (status 2 to 4): 1",
            "2 of its 3 jobs",
            "servers = \"processors\"",
        ],
    );
    let wide = replay(SWF, "servers=processors\nclass=user");
    assert_eq!(wide.trace.servers().unwrap().values(), [4.0, 1.0, 2.0]);
    assert_eq!(
        (wide.trace.classes().unwrap().values(), wide.classes),
        (&[0.0, 0.0, 1.0][..], vec!["1".into(), "2".into()])
    );
    assert!(!wide.notes.concat().contains("several processors"));
    assert_refused(SWF, "size=run + wait", &["row 5, column `wait`", "`-1` stands for no value"]);
    assert_jobs(SWF, "time=$2\nsize=$4", &jobs);
}

#[test]
fn sacct_counts_finished_jobs_alone() {
    let jobs = [(0.0, 93_600.0), (60.0, 630.0)];
    assert_says(
        assert_jobs(SACCT, "", &jobs),
        &["job steps: 1", "never started: 1", "still running: 1", "servers = \"AllocCPUS\""],
    );
    assert_jobs(SACCT.replace("Elapsed", "Other"), "", &jobs);
    assert_jobs(
        SACCT.replacen("JobID|JobName|Submit", "JOBID|NAME|SUBMIT", 1).replace("Elapsed", "ELAPSED"),
        "",
        &jobs,
    );
    assert_jobs(SACCT, "time=Submit\nsize=End - Start", &jobs);
    assert_refused("JobID   Elapsed\n------- -------\n7       00:10\n", "", &["sacct -P"]);
    // Another program's table is not cut down.
    assert_jobs(
        "JobID,Submit,Elapsed\n1.0,5,2\n2.0,6,3\n",
        "time=Submit\nsize=Elapsed",
        &[(0.0, 2.0), (1.0, 3.0)],
    );
}

#[test]
fn access_logs_have_named_and_further_fields() {
    assert_jobs(ACCESS, "time=time - extra_1\nsize=extra_1\nwhere=status < 400", &[(0.0, 1.5), (8.25, 0.25)]);
    assert_says(
        assert_jobs(ACCESS, "size=bytes", &[(0.0, 0.0), (1.0, 0.0), (7.0, 17.0)]),
        &["time = \"time - extra_1\""],
    );
    assert_jobs(
        ACCESS,
        "size=extra_3\nwhere=method == 'POST' and path == '/b' and agent == 'B' and client == '192.0.2.2'",
        &[(0.0, 0.2)],
    );
    let common = "example.test:80 192.0.2.1 - - [01/May/2024:10:00:02 +0200] \"GET / HTTP/1.0\" 200 5 1234\n";
    assert_jobs(common, "size=extra_1\nwhere=client == '192.0.2.1'", &[(0.0, 1234.0)]);
    assert_refused(
        format!("{ACCESS}192.0.2.9 - - [01/May"),
        "",
        &["row 4", "no line of a common or combined log"],
    );
}

#[test]
fn iis_follows_each_list_of_fields() {
    assert_eq!(assert_jobs(IIS, "", &[(0.0, 1.5), (3.25, 0.25)]), "");
    assert_jobs(IIS, "time=date\ntime=time\nsize=time-taken\ndelimiter= ", &[(0.0, 1500.0), (2.0, 250.0)]);
    assert_jobs(
        IIS.replace("/a", "\"/a b\"").replace("404", "\"404"),
        "where=`cs-uri-stem` == '/a b'",
        &[(0.0, 1.5)],
    );
    assert_refused(IIS, "time=time", &["next day", "time = [\"date\", \"time\"]"]);
    assert_refused(IIS, "size=time-taken / 1000", &["backticks: `time-taken`"]);
    assert_says(
        assert_jobs(IIS.replace("1500", "1.500").replace("250 ", "0.250 "), "", &[(0.0, 1.5), (3.25, 0.25)]),
        &["in seconds"],
    );
}

#[test]
fn k6_has_one_job_for_each_request_in_any_unit_of_stamps() {
    let jobs = [(0.0, 1.5), (3.25, 0.25)];
    assert_says(assert_jobs(K6, "", &jobs), &["other metrics than the request's duration: 3"]);
    for zeros in ["000", "000000", "000000000"] {
        let finer = ["600", "602", "604"]
            .iter()
            .fold(K6.to_owned(), |log, end| log.replace(&format!("{end},"), &format!("{end}{zeros},")));
        assert_jobs(finer, "", &jobs);
    }
    assert_jobs(K6.replace("17145576", "2024-05-01T10:00:"), "", &jobs);
    assert_jobs(K6, "where=metric_name == 'iteration_duration'", &[(0.0, 3.0)]);
    let json = r#"{"type":"Metric","data":{"type":"trend"},"metric":"http_req_duration"}
{"type":"Point","data":{"time":"2024-05-01T10:00:02+02:00","value":1500},"metric":"http_req_duration"}
{"type":"Point","data":{"time":"2024-05-01T10:00:02+02:00","value":1},"metric":"http_reqs"}
{"type":"Point","data":{"time":"2024-05-01T10:00:04+02:00","value":250},"metric":"http_req_duration"}"#;
    assert_jobs(json, "", &jobs);
}

#[test]
fn jmeter_is_in_seconds_unless_the_scenario_names_its_columns() {
    assert_eq!(assert_jobs(JMETER, "", &[(0.0, 2.0), (1.5, 0.25)]), "");
    assert_jobs(JMETER, "time=timeStamp\nsize=elapsed", &[(0.0, 2000.0), (1500.0, 250.0)]);
    assert_jobs(JMETER.split_once('\n').unwrap().1, "format=jmeter", &[(0.0, 2.0), (1.5, 0.25)]);
    assert_jobs(JMETER, "where=success", &[(0.0, 2.0)]);
    let with_own_sizes =
        with_file(JMETER, "", |query| Logs::default().replay(query, true, &|_| None)).unwrap();
    assert!(with_own_sizes.trace.sizes().is_none());
    let ends: String =
        (0..20).map(|row| format!("{},{},a\n", 1_714_557_600_000_u64 + 100 * row, row % 2 * 900)).collect();
    assert_says(
        replay(format!("timeStamp,elapsed,label\n{ends}"), "").notes.concat(),
        &["timestamp.start=false"],
    );
}
