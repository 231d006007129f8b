//! Reads and writes links. Names are checked later, against the model.

use super::compression::{pack, unpack};
use super::{Error, Scenario, View};
use crate::language::Name;
use crate::text::{choices, exact, excerpt};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::collections::BTreeMap;

const VERSION: u32 = 1;
const KEYS: &[&str] = &[
    "v",
    "model",
    "src",
    "preset",
    "time",
    "view",
    "log",
    "hide",
    "show",
    "axes",
    "embed",
    "sliders",
    "turn",
    "equilibrium",
    "delay",
    "discount",
    "fleet",
    "map",
    "path",
    "along",
    "against",
    "plot",
    "basins",
    "file",
    "data",
    "when",
    "free",
    "lognormal",
    "vary",
    "title",
    "note",
    "present",
];
const PREFIXES: [&str; 8] = ["observe.", "inputs.", "p.", "i.", "s.", "min.", "max.", "floor."];
/// Underscores and brackets are escaped too, because chat programs and Markdown eat them.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');

pub fn is_creel_key(key: &str) -> bool {
    KEYS.contains(&key) || PREFIXES.iter().any(|prefix| key.starts_with(prefix)) || pin_key(key).is_some()
}

/// The number and the inner key of `pin2.p.E`.
fn pin_key(key: &str) -> Option<(usize, &str)> {
    let (number, inner) = key.strip_prefix("pin")?.split_once('.')?;
    Some((number.parse().ok()?, inner))
}

/// The scenario in a link, or `None` if it has none of Creel's keys.
pub fn read_link(link: &str) -> Result<Option<Scenario>, Error> {
    let link = link.trim().replace("&#038;", "&").replace("&#38;", "&");
    let (address, fragment) = link.split_once('#').unwrap_or((&link, ""));
    let bare = if address.contains("://") { "" } else { address };
    let (mut keys, later) = (pairs(address.split_once('?').map_or(bare, |(_, query)| query))?, pairs(fragment)?);
    // A fragment that names its own model starts afresh; only the form of the page carries over from the query.
    let names_a_model = |keys: &BTreeMap<String, String>| keys.contains_key("model") || keys.contains_key("src");
    if names_a_model(&later) && names_a_model(&keys) {
        keys.retain(|key, _| key == "embed");
    }
    keys.extend(later);
    // `v` alone is as likely to be someone's way round a cache as the remains of a link.
    if keys.keys().all(|key| key == "v") && !fragment.starts_with("v=") {
        return Ok(None);
    }
    keys.get("v").map_or(Ok(()), |version| check_version(version))?;
    let mut scenario = Scenario::default();
    let mut pins: BTreeMap<usize, Scenario> = BTreeMap::new();
    for (key, value) in &keys {
        match pin_key(key) {
            Some((number, inner)) => pins.entry(number).or_default().read_pin_key(inner, value)?,
            None => scenario.read_key(key, value)?,
        }
    }
    scenario.pins = pins.into_values().collect();
    Ok(Some(scenario))
}

fn pairs(text: &str) -> Result<BTreeMap<String, String>, Error> {
    // Mail and chat programs add unseen characters at which a long line may break.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}');
    let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().trim_matches(is_padding).to_owned();
    let mut pairs = BTreeMap::new();
    // A mail program may add its own `?utm_source=…` after the fragment.
    for pair in text.split(['&', '?']) {
        let pair = pair.trim_start_matches("amp;").trim_start_matches("amp%3B");
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        let (key, value) = (decoded(key), decoded(value));
        if key.starts_with("P.") || key.starts_with("I.") {
            return Err(Error::new(format!("In this link, {} should start with a small letter.", excerpt(&key))));
        }
        if is_creel_key(&key) && pairs.insert(key.clone(), value.clone()).is_some_and(|first| first != value) {
            return Err(Error::new(format!(
                "This link gives {} twice, with different values. Remove one.",
                excerpt(&key)
            )));
        }
    }
    Ok(pairs)
}

fn check_version(version: &str) -> Result<(), Error> {
    match version.parse::<u32>() {
        Ok(VERSION) => Ok(()),
        Ok(later) if later > VERSION => Err(Error::new(format!(
            "This link is in version {later} of the format, from a newer Creel; this one reads version {VERSION}. Reload the page, or open the link on the site that made it."
        ))),
        _ => Err(Error::new(format!(
            "This link's version, “{}”, is not one that Creel knows. It should say v={VERSION}.",
            excerpt(version)
        ))),
    }
}

fn bad_value(key: &str, value: &str, wanted: &str) -> Error {
    Error::new(format!("In this link, {} is “{}”, but it should be {wanted}.", excerpt(key), excerpt(value)))
}

fn number(text: &str) -> Option<f64> {
    text.trim().replace('−', "-").parse().ok().filter(|value: &f64| value.is_finite())
}

impl Scenario {
    #[doc(hidden)]
    pub fn from_link(link: &str) -> Result<Scenario, Error> {
        read_link(link)?.ok_or_else(|| Error::new("This is not a Creel link. One looks like #v=1&model=food-chain."))
    }

    fn read_pin_key(&mut self, key: &str, value: &str) -> Result<(), Error> {
        match ["v", "model", "src", "preset"].contains(&key) || key.starts_with("p.") || key.starts_with("i.") {
            true => self.read_key(key, value),
            false => Err(Error::new(format!(
                "In this link, a pinned run has the key {}. It can have model, src, preset, and p. or i. keys.",
                excerpt(key)
            ))),
        }
    }

    fn read_key(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let names = || value.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect();
        let flag = || match value {
            "1" | "true" => Ok(true),
            "0" | "false" => Ok(false),
            _ => Err(bad_value(key, value, "1 or 0")),
        };
        let numbers = || value.split(',').map(number).collect::<Option<Vec<f64>>>();
        let pair = |wanted: &str| {
            numbers().and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| bad_value(key, value, wanted))
        };
        match key.split_once('.') {
            Some(("observe", name)) => self.observe.extend([(name.to_owned(), value.to_owned())]),
            Some(("inputs", name)) => self.inputs.extend([(name.to_owned(), value.to_owned())]),
            Some(("s", name)) => {
                self.starts.insert(
                    name.to_owned(),
                    numbers().ok_or_else(|| bad_value(key, value, "numbers with commas between"))?,
                );
            }
            Some((kind, name)) => {
                let value = number(value).ok_or_else(|| bad_value(key, value, "a number such as 12.5"))?;
                let values = match kind {
                    "p" => &mut self.parameters,
                    "i" => &mut self.initial,
                    "min" => &mut self.min,
                    "max" => &mut self.max,
                    _ => &mut self.floor,
                };
                values.insert(name.to_owned(), value);
            }
            None => match key {
                "model" => self.model = Some(value.to_owned()),
                "src" => self.source = Some(unpack(value)?),
                "preset" => self.preset = Some(value.to_owned()),
                "time" => self.time = Some(pair("a start and an end, such as 0,50")?),
                "turn" => self.turn = Some(pair("two angles, such as -30,20")?),
                "equilibrium" => {
                    self.equilibrium = Some(value.parse().map_err(|_| bad_value(key, value, "a whole number"))?)
                }
                "delay" => self.delay = Some(value.to_owned()),
                "view" => {
                    let unknown = || {
                        format!(
                            "There is no view called “{}”. {}",
                            excerpt(value),
                            choices(value, &View::ALL.map(View::key))
                        )
                    };
                    self.view =
                        View::ALL.into_iter().find(|view| view.key() == value).ok_or_else(|| Error::new(unknown()))?;
                }
                "discount" => {
                    self.discount = Some(number(value).ok_or_else(|| bad_value(key, value, "a number such as 0.05"))?)
                }
                "fleet" => self.fleet = Some(value.to_owned()),
                "map" => self.map = Some(value.to_owned()),
                "vary" => self.vary = Some(value.to_owned()),
                "title" => self.title = Some(value.to_owned()),
                "note" => self.note = Some(value.to_owned()),
                "along" => self.along = Some(value.to_owned()),
                "against" => self.against = Some(value.to_owned()),
                "plot" => self.plot = Some(value.to_owned()),
                "basins" => self.basins = flag()?,
                "data" => {
                    self.data =
                        Some(unpack(value).map_err(|error| Error::new(error.message.replace("model", "table")))?)
                }
                "when" => self.when = Some(value.to_owned()),
                "file" => self.file = Some(value.to_owned()),
                "free" => self.free = names(),
                "lognormal" => self.lognormal = flag()?,
                "path" => self.path = flag()?,
                "present" => self.present = flag()?,
                "log" => self.log = flag()?,
                "embed" => self.embed = flag()?,
                "hide" => self.hide = names(),
                "show" => self.show = names(),
                "axes" => self.axes = names(),
                "sliders" => self.sliders = names(),
                _ => {}
            },
        }
        Ok(())
    }

    /// The link from its `#` on.
    #[doc(hidden)]
    pub fn to_link(&self) -> String {
        format!("#{}", self.pairs().join("&"))
    }

    fn pairs(&self) -> Vec<String> {
        let escaped = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
        let name = |spelling: &String| escaped(&Name::new(spelling).key);
        let mut pairs = vec![format!("v={VERSION}")];
        pairs.extend(self.model.iter().map(|id| format!("model={}", escaped(id))));
        pairs.extend(self.preset.iter().map(|id| format!("preset={}", escaped(id))));
        for (kind, values) in [
            ("p", &self.parameters),
            ("i", &self.initial),
            ("min", &self.min),
            ("max", &self.max),
            ("floor", &self.floor),
        ] {
            pairs.extend(values.iter().map(|(key, &value)| format!("{kind}.{}={}", name(key), exact(value))));
        }
        let numbers = |values: &[f64]| values.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(",");
        pairs.extend(self.starts.iter().map(|(key, values)| format!("s.{}={}", name(key), numbers(values))));
        for (key, pair) in [("time", self.time), ("turn", self.turn)] {
            pairs.extend(pair.map(|pair| format!("{key}={}", numbers(&pair))));
        }
        pairs.extend(self.equilibrium.map(|number| format!("equilibrium={number}")));
        pairs.extend(self.discount.map(|rate| format!("discount={}", exact(rate))));
        for (key, spelling) in [
            ("delay", &self.delay),
            ("fleet", &self.fleet),
            ("vary", &self.vary),
            ("along", &self.along),
            ("against", &self.against),
            ("plot", &self.plot),
        ] {
            pairs.extend(spelling.iter().map(|spelling| format!("{key}={}", name(spelling))));
        }
        // A full stop at the end of a link is taken for the end of a sentence.
        for (key, text) in [
            ("map", &self.map),
            ("file", &self.file),
            ("when", &self.when),
            ("title", &self.title),
            ("note", &self.note),
        ] {
            pairs.extend(text.iter().map(|text| format!("{key}={}", escaped(text).replace('.', "%2E"))));
        }
        for (number, pin) in (1..).zip(&self.pins) {
            // A pinned run with nothing of its own is marked by its version alone.
            let own = pin.pairs();
            pairs.extend(own[usize::from(own.len() > 1)..].iter().map(|pair| format!("pin{number}.{pair}")));
        }
        pairs.extend((self.view != View::default()).then(|| format!("view={}", self.view.key())));
        for (key, names) in [
            ("hide", &self.hide),
            ("show", &self.show),
            ("axes", &self.axes),
            ("sliders", &self.sliders),
            ("free", &self.free),
        ] {
            pairs.extend(
                (!names.is_empty()).then(|| format!("{key}={}", names.iter().map(name).collect::<Vec<_>>().join(","))),
            );
        }
        for (key, on) in [
            ("log", self.log),
            ("embed", self.embed),
            ("path", self.path),
            ("lognormal", self.lognormal),
            ("basins", self.basins),
            ("present", self.present),
        ] {
            pairs.extend(on.then(|| format!("{key}=1")));
        }
        for (kind, columns) in [("observe", &self.observe), ("inputs", &self.inputs)] {
            pairs.extend(
                columns
                    .iter()
                    .map(|(key, column)| format!("{kind}.{}={}", name(key), escaped(column).replace('.', "%2E"))),
            );
        }
        pairs.extend(self.data.iter().map(|table| format!("data={}", pack(table))));
        // Last, so that a link cut anywhere fails its checksum instead of losing a setting unseen.
        pairs.extend(self.source.iter().map(|source| format!("src={}", pack(source))));
        pairs
    }
}
