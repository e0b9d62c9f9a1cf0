use wattq_model::{Metric, Scope};

use crate::{assert_says, beside, cases, with_flags};

const TIERS: &str = "
[[class]]
name = 'web'
arrivals = { rate = 0.25 }
jobs = { size = 1, patience = 9 }
[[class]]
name = 'batch'
priority = 2
arrivals = { rate = 0.125 }
jobs = { size = 2 }
[[station]]
name = 'app'
copies = 2
next = { db = 0.5 }
[[station]]
name = 'db'
size = 4
power = { busy = 1 }
";

#[test]
fn classes_and_stations_go_by_name_or_place() {
    let flags = [
        "class.batch.arrivals.interarrival=4",
        "class.0.priority=-1",
        "station.db.speed=2",
        "station.app.next.db=1",
    ];
    let system = cases(&with_flags(TIERS, &flags).unwrap()).remove(0).system;
    assert_eq!((system.loads(), system.priorities()), (vec![0.375, 1.0], vec![-1, 2]));
    assert_says(with_flags(TIERS, &["db.speed=2"]), &["did you mean `station.db.speed`?"]);
    assert_says(with_flags(TIERS, &["station.apps.speed=2"]), &["did you mean `app`?"]);
    assert_says(with_flags(TIERS, &["arrivals.rate=2"]), &["class.NAME.arrivals.rate"]);
}

#[test]
fn expressions_name_the_metrics_and_distributions_of_parts() {
    let text = format!(
        "derived.x = 'web.response_time + db.power * mean(db.size) + station.1.power'
        run.precision.batch.response_time_p90 = 0.1\n{TIERS}"
    );
    let case = cases(&with_flags(&text, &[]).unwrap()).remove(0);
    let formula = &case.derived[0].formula;
    assert_eq!(
        formula.inputs(),
        [(Scope::Class(0), Metric::ResponseTime), (Scope::Station(2), Metric::Power)]
    );
    assert_eq!(formula.evaluate_in(&|scope, _| if scope == Scope::Class(0) { 1.0 } else { 10.0 }), 51.0);
    let (scope, metric) = case.formula(&case.run.precision[0].0).unwrap().inputs()[0];
    assert!(scope == Scope::Class(1) && case.measure.metrics_in(&case.system, scope).contains(&metric));
    let refused = [
        ("web.power", "only the metrics of its jobs"),
        ("app.throughput", "several copies"),
        ("wbe.throughput", "did you mean `web`?"),
        ("mean(size)", "say whose"),
    ];
    for (name, words) in refused {
        assert_says(with_flags(TIERS, &[&format!("derived.x={name}")]), &[words]);
    }
}

#[test]
fn a_faulty_network_is_refused_at_its_line() {
    assert_says(
        with_flags(&TIERS.replace("db = 0.5", "cache = 0.5"), &[]),
        &[":14:18: ", "no station `cache`"],
    );
    assert_says(with_flags(&format!("{TIERS}next = 'db'"), &[]), &["test.toml:1", "next"]);
    assert_says(
        with_flags(&TIERS.replace("size = 2", "size = 2, servers = 3"), &[]),
        &[":10:30: `class.1.jobs.servers`"],
    );
    let overloaded = with_flags(TIERS, &["station.db.size=32"]).unwrap();
    assert_says(Err::<(), _>(overloaded.unstable_error(6.0)), &["station `db` is unstable", "`run.horizon`"]);
}

#[test]
fn a_log_names_its_classes() {
    let log = b"time,size,kind\n0,1,bulk\n1,3,live\n2,5,bulk\n";
    let text = "arrivals.trace = { file = 'log.csv', time = 'time', size = 'size', class = 'kind' }\nclass = { name = 'live', priority = -1 }";
    let system = beside(log, text).unwrap().remove(0).system;
    let seen: Vec<_> = system
        .classes()
        .iter()
        .map(|it| (it.name.as_deref().unwrap(), it.priority, it.size.moment(2)))
        .collect();
    assert_eq!(seen, [("live", -1, 9.0), ("bulk", 0, 13.0)]);
    assert_says(beside(log, &text.replace("'live'", "'life'")), &["no row of the log has the class `life`"]);
}
