//! Writes a link. The keys are in a fixed order, so that equal scenarios have equal links.

use super::keys::VERSION;
use crate::language::Name;
use crate::scenario::compression::pack;
use crate::scenario::fields::Scenario;
use crate::scenario::view::View;
use crate::text::exact;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use std::collections::BTreeMap;

/// Underscores and brackets are escaped too, because chat programs and Markdown eat them.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');

impl Scenario {
    /// The link from its `#` on.
    #[doc(hidden)]
    pub fn to_link(&self) -> String {
        format!("#{}", pairs(self).join("&"))
    }
}

/// Each `key=value`, starting with the version.
fn pairs(scenario: &Scenario) -> Vec<String> {
    let mut link = Writer { pairs: vec![format!("v={VERSION}")] };
    link.text("model", &scenario.model, escaped);
    link.text("preset", &scenario.preset, escaped);

    link.values("p", &scenario.parameters);
    link.values("i", &scenario.initial);
    link.values("min", &scenario.min);
    link.values("max", &scenario.max);
    link.values("floor", &scenario.floor);
    link.values("below", &scenario.below);
    for (variable, starts) in &scenario.starts {
        link.add_by_name("s", variable, &numbers(starts));
    }
    link.optional("time", scenario.time.map(|ends| numbers(&ends)));
    link.optional("seed", scenario.seed.map(|seed| seed.to_string()));
    link.optional("runs", scenario.runs.map(|runs| runs.to_string()));
    link.optional("game", scenario.game.map(|years| years.to_string()));
    link.optional("survey", scenario.survey.map(exact));
    link.optional("decisions", (!scenario.decisions.is_empty()).then(|| numbers(&scenario.decisions)));
    link.optional("turn", scenario.turn.map(|angles| numbers(&angles)));
    link.optional("cycle", scenario.cycle.map(|number| number.to_string()));
    link.optional("equilibrium", scenario.equilibrium.map(|number| number.to_string()));
    link.optional("discount", scenario.discount.map(exact));

    link.text("delay", &scenario.delay, escaped_name);
    link.text("fleet", &scenario.fleet, escaped_name);
    link.text("vary", &scenario.vary, escaped_name);
    link.text("along", &scenario.along, escaped_name);
    link.optional("range", scenario.range.map(|ends| numbers(&ends)));
    link.text("against", &scenario.against, escaped_name);
    link.text("plot", &scenario.plot, escaped_name);

    link.text("rule", &scenario.rule, escaped_prose);
    link.text("map", &scenario.map, escaped_prose);
    link.text("file", &scenario.file, escaped_prose);
    link.text("when", &scenario.when, escaped_prose);
    link.text("title", &scenario.title, escaped_prose);
    link.text("note", &scenario.note, escaped_prose);

    link.pins(&scenario.pins);
    if scenario.view != View::default() {
        link.add("view", scenario.view.key());
    }

    link.names("hide", &scenario.hide);
    link.names("show", &scenario.show);
    link.text("family", &scenario.family, escaped_name);
    link.names("axes", &scenario.axes);
    link.names("sliders", &scenario.sliders);
    link.names("free", &scenario.free);

    link.flag("log", scenario.log);
    link.flag("embed", scenario.embed);
    link.flag("path", scenario.path);
    link.flag("lognormal", scenario.lognormal);
    link.flag("basins", scenario.basins);
    link.flag("exponent", scenario.exponent);
    link.flag("present", scenario.present);

    link.optional("project", scenario.project.map(exact));
    link.values("future", &scenario.future);
    link.columns("observe", &scenario.observe);
    link.columns("inputs", &scenario.inputs);
    link.text("data", &scenario.data, pack);
    // Last, so that a link cut anywhere fails its checksum instead of losing a setting unseen.
    link.text("src", &scenario.source, pack);
    link.pairs
}

/// Each method adds nothing for a field that has its default.
struct Writer {
    pairs: Vec<String>,
}

impl Writer {
    fn add(&mut self, key: &str, value: &str) {
        self.pairs.push(format!("{key}={value}"));
    }

    fn add_by_name(&mut self, prefix: &str, name: &str, value: &str) {
        self.add(&format!("{prefix}.{}", escaped_name(name)), value);
    }

    fn optional(&mut self, key: &str, value: Option<String>) {
        if let Some(value) = value {
            self.add(key, &value);
        }
    }

    fn text(&mut self, key: &str, text: &Option<String>, encode: fn(&str) -> String) {
        self.optional(key, text.as_deref().map(encode));
    }

    fn flag(&mut self, key: &str, is_on: bool) {
        if is_on {
            self.add(key, "1");
        }
    }

    fn names(&mut self, key: &str, names: &[String]) {
        if !names.is_empty() {
            self.add(key, &names.iter().map(|name| escaped_name(name)).collect::<Vec<_>>().join(","));
        }
    }

    fn values(&mut self, prefix: &str, values: &BTreeMap<String, f64>) {
        for (name, &value) in values {
            self.add_by_name(prefix, name, &exact(value));
        }
    }

    fn columns(&mut self, prefix: &str, columns: &BTreeMap<String, String>) {
        for (name, heading) in columns {
            self.add_by_name(prefix, name, &escaped_prose(heading));
        }
    }

    fn pins(&mut self, pins: &[Scenario]) {
        for (number, pin) in (1..).zip(pins) {
            // A pinned run with nothing of its own is marked by its version alone, and any other leaves that out.
            let own = pairs(pin);
            let first = if own.len() > 1 { 1 } else { 0 };
            self.pairs.extend(own[first..].iter().map(|pair| format!("pin{number}.{pair}")));
        }
    }
}

fn escaped(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// A name is written as its key, which spells out Greek letters.
fn escaped_name(spelling: &str) -> String {
    escaped(&Name::new(spelling).key)
}

/// A full stop at the end of a link is taken for the end of a sentence.
fn escaped_prose(text: &str) -> String {
    escaped(text).replace('.', "%2E")
}

fn numbers(values: &[f64]) -> String {
    values.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(",")
}
