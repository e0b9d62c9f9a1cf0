//! A `[station]` table, with its speed and power.

use wattq_model::{Discipline, Distribution, IdleClock, Power, Speed, Station, limits};

use super::{Reader, allow};
use crate::error::Checked;
use crate::node::Node;

pub(super) const KEYS: [&str; 13] = [
    "servers",
    "scheduler",
    "speed",
    "setup",
    "idle_timer",
    "idle_clock",
    "wake_after",
    "max_in_setup",
    "cancel_setup",
    "always_on",
    "power",
    "copies",
    "weight",
];

const SCHEDULERS: [Discipline; 4] = [Discipline::Fifo, Discipline::Ps, Discipline::Las, Discipline::Srpt];
const CLOCKS: [(&str, IdleClock); 2] = [("reset", IdleClock::Reset), ("cumulative", IdleClock::Cumulative)];

#[derive(Clone, Copy)]
enum Policy {
    Gated,
    Static,
    Linear,
    PowerLaw,
    Table,
}

const POLICIES: [(&str, (Policy, &[&str])); 5] = [
    ("gated", (Policy::Gated, &["policy", "value"])),
    ("static", (Policy::Static, &["policy", "value"])),
    ("linear", (Policy::Linear, &["policy", "unit"])),
    ("power_law", (Policy::PowerLaw, &["policy", "exponent", "scale", "max"])),
    ("table", (Policy::Table, &["policy", "speeds"])),
];

impl Reader<'_> {
    pub(super) fn station(&mut self, table: &Node) -> Checked<Station> {
        allow(table, &KEYS)?;
        let params = self.params;
        let mut station = Station::default();
        if table.get("setup").is_some() {
            station.idle_timer = Distribution::constant(0.0).map_err(|error| table.blame(error))?;
        }
        for (key, node) in table.entries()? {
            match &**key {
                "servers" => station.servers = node.count(1, limits::SERVERS, params)?,
                "scheduler" => station.scheduler = node.choice(&SCHEDULERS.map(|s| (s.name(), s)))?,
                "speed" => station.speed = self.speed(node)?,
                "setup" => station.setup = self.distribution(node)?,
                "idle_timer" => station.idle_timer = self.distribution(node)?,
                "idle_clock" => station.idle_clock = node.choice(&CLOCKS)?,
                "wake_after" => station.wake_after = node.count(1, limits::WAKE_AFTER, params)?,
                "max_in_setup" if node.number(params)? >= limits::SERVERS as f64 => {}
                "max_in_setup" => station.max_in_setup = node.count(1, limits::SERVERS, params)?,
                "cancel_setup" => station.cancel_setup = node.boolean()?,
                "always_on" => station.always_on = node.count(0, limits::SERVERS, params)?,
                "power" => station.power = Some(self.power(node)?),
                "copies" => station.copies = node.count(1, limits::STATIONS, params)?,
                _ => station.weight = node.number(params)?,
            }
        }
        let is_tabled = station.power.as_ref().is_some_and(|power| power.busy.len() > 1);
        if is_tabled && station.can_sleep() && !table.follow(["power", "setup"]).1 {
            self.note(
                "`power.setup` is taken to be the first entry of `power.busy`; give it if it differs".into(),
            );
        }
        Ok(station)
    }

    fn speed(&self, node: &Node) -> Checked<Speed> {
        let params = self.params;
        if !node.is_table() {
            return Ok(Speed::Gated(node.number(params)?));
        }
        let only_value = node.get("policy").is_none() && node.get("value").is_some();
        let (policy, keys) = if only_value {
            POLICIES[0].1
        } else {
            node.require("policy", "\"gated\"")?.choice(&POLICIES)?
        };
        node.allow(keys)?;
        Ok(match policy {
            Policy::Gated => Speed::Gated(node.number_or("value", 1.0, params)?),
            Policy::Static => Speed::Static(node.number_or("value", 1.0, params)?),
            Policy::Linear => Speed::Linear(node.require("unit", "1")?.number(params)?),
            Policy::PowerLaw => Speed::PowerLaw {
                exponent: node.require("exponent", "0.5")?.number(params)?,
                scale: node.number_or("scale", 1.0, params)?,
                max: node.number_or("max", f64::INFINITY, params)?,
            },
            Policy::Table => Speed::Table(node.require("speeds", "[1, 2]")?.numbers(params)?),
        })
    }

    fn power(&self, node: &Node) -> Checked<Power> {
        node.allow(&["off", "setup", "busy", "idle", "dynamic", "exponent"])?;
        let params = self.params;
        let mut power = Power::default();
        if let Some(busy) = node.get("busy") {
            power.busy = busy.numbers(params)?;
        }
        power.off = node.number_or("off", power.off, params)?;
        power.setup = node.number_or("setup", power.busy.first().copied().unwrap_or(0.0), params)?;
        power.idle = node.number_or("idle", power.idle, params)?;
        power.dynamic = node.number_or("dynamic", power.dynamic, params)?;
        power.exponent = node.number_or("exponent", power.exponent, params)?;
        Ok(power)
    }
}
