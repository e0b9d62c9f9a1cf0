//! A system and its measure in a key, field by field.
//!
//! Each struct is taken apart without `..`, so a new field does not compile until it is written here. A kind that
//! is not known here counts as code, and is never stored.

use wattq_model::parts::{
    ArrivalsParts, AutoscaleParts, ClassParts, MeasureParts, PowerParts, SleepStateParts, StartParts,
    StationParts, SystemParts, TraceParts,
};
use wattq_model::{
    Arrivals, Class, Distribution, IdleClock, Law, Measure, Power, Quantile, Routing, Series, SleepState,
    Speed, Station, System, Timing,
};

use super::key::{Key, Keyed, Writer};

impl Writer {
    fn unless_constant(&mut self, name: &str, law: &Distribution, default: f64) -> &mut Self {
        if law.as_constant() == Some(default) { self } else { self.field(name, law) }
    }
}

impl Keyed for System {
    fn write(&self, writer: &mut Writer) {
        let SystemParts { classes, groups, routing, horizon } = self.parts();
        writer.field("classes", classes).field("stations", groups);
        writer.unless("routing", &routing, &Routing::Random).unless("horizon", &horizon, &None);
    }
}

impl Keyed for Class {
    fn write(&self, writer: &mut Writer) {
        let ClassParts { name, priority, arrivals, size, patience, servers } = self.parts();
        writer.field("arrivals", arrivals).field("size", size);
        writer
            .unless("name", name, &None)
            .unless("priority", priority, &0)
            .unless("patience", patience, &None);
        writer.unless_constant("servers", servers, 1.0);
    }
}

impl Keyed for Arrivals {
    fn write(&self, writer: &mut Writer) {
        let ArrivalsParts { timing, batch } = self.parts();
        match timing {
            Timing::Renewal(gap) => writer.field("interarrival", gap),
            Timing::Replay(trace) => {
                let TraceParts { times, sizes, servers, classes, spread } = trace.parts();
                writer
                    .field("times", times)
                    .unless("sizes", &sizes, &None)
                    .unless("servers", &servers, &None);
                writer.unless("classes", &classes, &None).unless("spread", &spread, &0.0)
            }
            Timing::Profile(profile) => match profile.curve() {
                Some(curve) => writer.field("period", &profile.period()).field("rate", &curve.identity()),
                None => writer
                    .field("steps", &profile.steps().iter().map(|it| (it.to, it.most)).collect::<Vec<_>>()),
            },
            Timing::Bursts(bursts) => writer.field("rates", bursts.rates()).field("stays", bursts.stays()),
            Timing::Population { users, think } => writer.field("users", users).field("think", think),
            _ => writer.code(),
        };
        writer.unless_constant("batch", batch, 1.0);
    }
}

impl Keyed for Station {
    fn write(&self, writer: &mut Writer) {
        let StationParts {
            servers,
            scheduler,
            speed,
            setup,
            idle_timer,
            idle_clock,
            wake_after,
            max_in_setup,
            cancel_setup,
            always_on,
            power,
            copies,
            weight,
            job_limit,
            spare,
            shutdown,
            sleep,
            concurrency,
            autoscale,
            preempt,
            start,
            name,
            next,
            size,
        } = self.parts();
        let autoscale = autoscale.as_ref().map(|autoscale| {
            let AutoscaleParts { target, period, window } = autoscale.parts();
            [*target, *period, *window]
        });
        let StartParts { jobs, on } = start.parts();
        writer
            .unless("servers", servers, &1)
            .unless("scheduler", scheduler.name(), "fifo")
            .unless("speed", speed, &Speed::Gated(1.0))
            .unless_constant("setup", setup, 0.0)
            .unless_constant("idle_timer", idle_timer, f64::INFINITY)
            .unless("idle_clock", idle_clock, &IdleClock::Reset)
            .unless("wake_after", wake_after, &1)
            .unless("max_in_setup", max_in_setup, servers)
            .unless("cancel_setup", cancel_setup, &true)
            .unless("always_on", always_on, &0)
            .unless("power", power, &None)
            .unless("copies", copies, &1)
            .unless("weight", weight, &1.0)
            .unless("capacity", job_limit, &None)
            .unless("spare", spare, &0)
            .unless("shutdown", shutdown, &None)
            .unless("sleep", sleep, &Vec::new())
            .unless("concurrency", concurrency, &None)
            .unless("autoscale", &autoscale, &None)
            .unless("preempt", preempt, &false)
            .unless("start", &(*jobs, *on), &(0, None))
            .unless("name", name, &None)
            .unless("next", next, &Vec::new())
            .unless("size", size, &None);
    }
}

impl Keyed for SleepState {
    fn write(&self, writer: &mut Writer) {
        let SleepStateParts { after, setup, power } = self.parts();
        writer.field("after", after).field("setup", setup).field("power", power);
    }
}

impl Keyed for Power {
    fn write(&self, writer: &mut Writer) {
        let PowerParts { off, setup, busy, idle, dynamic, exponent, shutdown } = self.parts();
        writer.field("off", off).field("setup", setup).field("busy", busy).field("idle", idle);
        writer
            .unless("dynamic", dynamic, &0.0)
            .unless("exponent", exponent, &3.0)
            .unless("shutdown", shutdown, &None);
    }
}

impl Keyed for Measure {
    fn write(&self, writer: &mut Writer) {
        let MeasureParts {
            quantiles,
            variances,
            state_probabilities,
            size_bins,
            by_servers_on,
            waiting_quantiles,
            deadlines,
            windows,
        } = self.parts();
        writer
            .field("quantiles", quantiles)
            .unless("variances", variances, &false)
            .unless("state_probabilities", state_probabilities, &None)
            .unless("size_bins", size_bins, &Vec::new())
            .unless("by_servers_on", by_servers_on, &true)
            .unless("waiting_quantiles", waiting_quantiles, &Vec::new())
            .unless("deadlines", deadlines, &Vec::new())
            .unless("windows", windows, &0);
    }
}

impl Keyed for Distribution {
    fn write(&self, writer: &mut Writer) {
        match self.law() {
            Law::Constant(value) => writer.field("constant", value),
            Law::Exponential { mean } => writer.field("exponential", mean),
            Law::Uniform { min, max } => writer.field("uniform", &[min, max]),
            Law::Gamma { shape, scale } => writer.field("gamma", &[shape, scale]),
            Law::Hyperexponential { probs, rates } => writer.field("hyperexponential", &[probs, rates]),
            Law::Lognormal { mu, sigma } => writer.field("lognormal", &[mu, sigma]),
            Law::Weibull { shape, scale } => writer.field("weibull", &[shape, scale]),
            Law::Pareto { shape, min } => writer.field("pareto", &[shape, min]),
            Law::Lomax { shape, scale } => writer.field("lomax", &[shape, scale]),
            Law::BoundedPareto { shape, min, max } => writer.field("bounded_pareto", &[shape, min, max]),
            Law::Discrete { values, probs } => writer.field("discrete", &[values, probs]),
            Law::Empirical(series) => writer.field("empirical", series),
            Law::Geometric { mean } => writer.field("geometric", mean),
            Law::Normal { mu, sigma } => writer.field("normal", &[mu, sigma]),
            Law::Triangular { min, mode, max } => writer.field("triangular", &[min, mode, max]),
            _ => writer.code(),
        };
    }
}

impl Keyed for Speed {
    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Gated(value) => writer.field("gated", value),
            Self::Static(value) => writer.field("static", value),
            Self::Linear(unit) => writer.field("linear", unit),
            Self::PowerLaw { exponent, scale, max } => writer.field("power_law", &[exponent, scale, max]),
            Self::Table(speeds) => writer.field("table", speeds),
            Self::PerServer(speeds) => writer.field("per_server", speeds),
            _ => writer.code(),
        };
    }
}

impl Keyed for Routing {
    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Random => writer.field("random", &()),
            Self::RoundRobin => writer.field("round_robin", &()),
            Self::ShortestQueue => writer.field("shortest_queue", &()),
            Self::PowerOfD(choices) => writer.field("power_of_d", choices),
            Self::Pack(limit) => writer.field("pack", limit),
            _ => writer.code(),
        };
    }
}

impl Keyed for IdleClock {
    fn write(&self, writer: &mut Writer) {
        match self {
            Self::Reset => writer.field("reset", &()),
            Self::Cumulative => writer.field("cumulative", &()),
            _ => writer.code(),
        };
    }
}

impl Keyed for Series {
    fn write(&self, writer: &mut Writer) {
        Key(*self.digest()).write(writer);
    }
}

impl Keyed for Quantile {
    fn write(&self, writer: &mut Writer) {
        self.probability().write(writer);
    }
}
