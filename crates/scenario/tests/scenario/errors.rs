use std::path::Path;

use wattq_scenario::{Scenario, limits};

use crate::{BASE, assert_refused, assert_says, cases, scenario, with_flags};

#[test]
fn an_error_shows_the_line_the_cause_and_a_remedy() {
    let error = with_flags(&format!("{BASE}[station]\n  setpu = 3"), &[]).unwrap_err();
    let expected = "test.toml:4:3: unknown key `setpu`\n  4 |   setpu = 3\n    |   ^^^^^\n  remedy: did you mean `setup`?";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn mistakes_are_named_with_their_line() {
    assert_refused("[staton]", &[":3:", "did you mean `station`?"]);
    assert_refused("[station]\nseed = 1", &[":4:", "move it under [run]"]);
    assert_refused("[station]\nscheduler = ps", &[":4:", "not valid TOML", "in quotes"]);
    assert_refused("[station]\nsetup\u{a0}= 1", &[":4:", "no-break space"]);
    assert_refused("[params]\nλ = 1", &[":4:", "\"λ\" = 0.5"]);
    assert_refused("[station]\nsetup = nan", &[":4:", "NaN"]);
    assert_refused("[station]\nsetup = -1", &[":4:9: `station.setup`: -1 is negative"]);
    assert_refused("[station]\nspeed = 0", &[":4:9: `station.speed`: 0 is not"]);
    assert_refused("[station]\nservers = [1]", &[":4:", "expected a number, found a list"]);
    assert_refused("[[station]]\n[[station]]\nservers = 2\nconcurrency = 2", &[":6:", "is for ps"]);
    assert_refused("[optimize]\nmaximize = 'throughput'", &[":4:", "minimise the negative"]);
    assert_refused("[[claim]]\nmetric = 'throughput'\nequals = '1 / response_time'", &[":5:", "[derived]"]);
    assert_refused("[station]\nspeed = 1e-40", &["limits, 1e-30 to 1e30"]);
    assert_refused("[station]\nspeed = inf", &["it is infinite", "use a finite value"]);
    assert_refused("[station]\nsetup = { dist = 'weibull', shape = 0.02, mean = 1 }", &["a larger shape"]);
    assert_refused("[routing]\nchoices = 2", &["`policy` is missing"]);
    assert_refused("[run]\nconfidence = 95", &[":4:", "0.95 for 95%"]);
    assert_says(with_flags("", &[]), &["no [arrivals]"]);
    assert_says(with_flags("arrivals.rate = 1", &[]), &["no `size`"]);
    assert_says(with_flags("arrivals = { rate = 1, interarrival = 1 }", &[]), &["only one of"]);
    assert_says(Scenario::load(Path::new("no/such.toml"), &[]), &["no/such.toml: cannot be read"]);
}

#[test]
fn an_error_at_one_point_names_the_point() {
    let text = "params.s = 1\nstation.speed = 's'\nsweep.s = [1, -1]\n[[variant]]\nname = 'eco'";
    assert_refused(text, &[":4:", "with: variant `eco`, s = -1"]);
}

#[test]
fn limits_name_their_key() {
    let past = [
        ("station.servers = 1e7", "`station.servers`"),
        ("station.copies = 1e300", "`station.copies`"),
        ("run.replications = 100_001", "`run.replications`"),
        ("run.jobs = inf", "`run.jobs`"),
        ("sweep.'run.seed' = { from = 0, to = 1e18, step = 1 }", "`sweep.run.seed.step`"),
        (
            "[sweep]\nrun.seed = { from = 1, to = 999, step = 1 }\nrun.jobs = { from = 1, to = 999, step = 1 }",
            "`sweep.run.jobs`",
        ),
    ];
    for (text, key) in past {
        assert_refused(text, &[key, "limit"]);
    }
    let long = format!(
        "[sweep]\nrun.seed = {{ from = 1, to = 9e4, step = 1 }}\nmeasure.quantiles = [[{}]]",
        "0.5,".repeat(999)
    );
    assert_refused(&long, &["`sweep.measure.quantiles`", "limit of 64 MiB"]);
    assert_refused(&"#".repeat(limits::SCENARIO_BYTES), &["larger than the limit of 4 MiB"]);
    assert_says(with_flags(BASE, &["arrivals.batch=1e9"]), &["`arrivals.batch`", "limit"]);
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let error = with_flags(BASE, &["station.scheduler=\u{1b}[2J\nx\u{202e}"]).unwrap_err().to_string();
    assert!(!error.contains(['\u{1b}', '\u{202e}']) && error.lines().count() == 2, "{error}");
}

#[test]
fn errors_can_be_placed_from_outside() {
    let scenario = scenario("[run]\nseed = 1");
    assert_says(
        Err::<(), _>(scenario.error_at("run.jobs", "too few", "add")),
        &[":3:1: `run.jobs`: too few"],
    );
    assert_says(
        Err::<(), _>(scenario.unstable_error(1.2000000001)),
        &[":1:21: `arrivals.rate`", "load is 1.2,"],
    );
}

#[test]
fn a_scenario_reads_the_same_in_any_encoding_and_with_any_line_ends() {
    let text = format!("name = 'Café München'\n{BASE}");
    let utf16 =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let forms = [
        (format!("\u{feff}{text}").into_bytes(), 0),
        (text.replace('\n', "\r\n").into_bytes(), 0),
        (text.replace('\n', "\r").into_bytes(), 0),
        (utf16(u16::to_le_bytes, &format!("\u{feff}{text}")), 0),
        (utf16(u16::to_be_bytes, &format!("\u{feff}{text}")), 0),
        (utf16(u16::to_le_bytes, &text), 0),
        (encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(), 1),
    ];
    for (bytes, notes) in forms {
        let read = Scenario::from_bytes(&bytes, "test.toml", Path::new(""), &[]).unwrap();
        assert_eq!(read.document(), Scenario::from_toml(&text).unwrap().document());
        assert_eq!(cases(&read)[0].notes.len(), notes);
    }
}

#[test]
fn a_stray_byte_in_utf8_is_named_by_its_line() {
    let bytes = [format!("{BASE}name = 'λ, μ, ρ'\n# caf").as_bytes(), b"\xe9\n"].concat();
    assert_says(
        Scenario::from_bytes(&bytes, "test.toml", Path::new(""), &[]),
        &["test.toml:4: ", "another encoding"],
    );
}
