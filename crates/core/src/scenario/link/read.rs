//! Reads a link: first into keys and values, forgiving what other programs do to an address, and then into a scenario.

use super::keys::{VERSION, is_allowed_in_pin, is_creel_key, split_pin_key};
use crate::scenario::compression::unpack;
use crate::scenario::error::Error;
use crate::scenario::fields::Scenario;
use crate::scenario::view::View;
use crate::text::{choices, excerpt, parsed};
use percent_encoding::percent_decode_str;
use std::collections::BTreeMap;

type Pairs = BTreeMap<String, String>;

impl Scenario {
    #[doc(hidden)]
    pub fn from_link(link: &str) -> Result<Scenario, Error> {
        read_link(link)?.ok_or_else(|| Error::new("This is not a Creel link. One looks like #v=1&model=food-chain."))
    }
}

/// The scenario in a link, or `None` if it has none of Creel's keys. It may be a whole address, or only its keys.
pub fn read_link(link: &str) -> Result<Option<Scenario>, Error> {
    let link = with_plain_ampersands(link);
    let (address, fragment) = link.split_once('#').unwrap_or((&link, ""));
    let pairs = merged(read_pairs(query(address))?, read_pairs(fragment)?);

    // `v` alone is as likely to be someone's way round a cache as the remains of a link.
    if pairs.keys().all(|key| key == "v") && !fragment.starts_with("v=") {
        return Ok(None);
    }
    if let Some(version) = pairs.get("v") {
        check_version(version)?;
    }

    let mut scenario = Scenario::default();
    let mut pins: BTreeMap<usize, Scenario> = BTreeMap::new();
    for (key, value) in &pairs {
        match split_pin_key(key) {
            Some((number, key)) => Pair { key, value }.store_in_pin(pins.entry(number).or_default())?,
            None => Pair { key, value }.store(&mut scenario)?,
        }
    }
    scenario.pins = pins.into_values().collect();
    Ok(Some(scenario))
}

/// The keys of a link that are not Creel's and have a number as their value.
pub fn foreign_numbers(link: &str) -> Vec<(String, f64)> {
    let link = with_plain_ampersands(link);
    let (address, fragment) = link.split_once('#').unwrap_or((&link, ""));
    let foreign = split_pairs(query(address)).chain(split_pairs(fragment)).filter(|(key, _)| !is_creel_key(key));
    foreign.filter_map(|(key, value)| Some((key, parse_number(&value)?))).collect()
}

fn with_plain_ampersands(link: &str) -> String {
    link.trim().replace("&#038;", "&").replace("&#38;", "&")
}

/// The part before the `#` that can hold keys.
fn query(address: &str) -> &str {
    match address.split_once('?') {
        Some((_, query)) => query,
        None if address.contains("://") => "",
        None => address,
    }
}

/// The fragment's keys override the query's. One that names its own model starts afresh, and only the form of the page
/// carries over.
fn merged(mut query: Pairs, fragment: Pairs) -> Pairs {
    let names_a_model = |pairs: &Pairs| pairs.contains_key("model") || pairs.contains_key("src");
    if names_a_model(&fragment) && names_a_model(&query) {
        query.retain(|key, _| key == "embed");
    }
    query.extend(fragment);
    query
}

/// Each key with its value, both decoded.
fn split_pairs(text: &str) -> impl Iterator<Item = (String, String)> {
    // A mail program may add its own `?utm_source=…` after the fragment.
    text.split(['&', '?']).map(|pair| {
        let pair = pair.trim_start_matches("amp;").trim_start_matches("amp%3B");
        let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
        (decoded(key), decoded(value))
    })
}

fn read_pairs(text: &str) -> Result<Pairs, Error> {
    let mut pairs = Pairs::new();
    for (key, value) in split_pairs(text) {
        if key.starts_with("P.") || key.starts_with("I.") {
            return Err(Error::new(format!("In this link, {} should start with a small letter.", excerpt(&key))));
        }
        if !is_creel_key(&key) {
            continue;
        }

        if pairs.get(&key).is_some_and(|first| *first != value) {
            let key = excerpt(&key);
            return Err(Error::new(format!("This link gives {key} twice, with different values. Remove one.")));
        }
        pairs.insert(key, value);
    }
    Ok(pairs)
}

fn decoded(text: &str) -> String {
    // Mail and chat programs add unseen characters at which a long line may break.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}');
    percent_decode_str(text).decode_utf8_lossy().trim_matches(is_padding).to_owned()
}

fn check_version(version: &str) -> Result<(), Error> {
    match version.parse::<u32>() {
        Ok(VERSION) => Ok(()),
        Ok(later) if later > VERSION => Err(Error::new(format!(
            "This link is in version {later} of the format, from a newer Creel; this one reads version {VERSION}. \
             Reload the page, or open the link on the site that made it."
        ))),
        _ => Err(Error::new(format!(
            "This link's version, “{}”, is not one that Creel knows. It should say v={VERSION}.",
            excerpt(version)
        ))),
    }
}

fn parse_number(text: &str) -> Option<f64> {
    parsed(&text.trim().replace('−', "-")).filter(|value| value.is_finite())
}

/// One `key=value`. Where a method takes `wanted`, that says in its error what the value should have been.
#[derive(Clone, Copy)]
struct Pair<'a> {
    key: &'a str,
    value: &'a str,
}

impl Pair<'_> {
    fn store_in_pin(self, pin: &mut Scenario) -> Result<(), Error> {
        if !is_allowed_in_pin(self.key) {
            return Err(Error::new(format!(
                "In this link, a pinned run has the key {}. It can have model, src, preset, rule, and p. or i. keys.",
                excerpt(self.key)
            )));
        }
        self.store(pin)
    }

    fn store(self, scenario: &mut Scenario) -> Result<(), Error> {
        if let Some((prefix, name)) = self.key.split_once('.') {
            return self.store_by_name(scenario, prefix, name.to_owned());
        }
        match self.key {
            "model" => scenario.model = self.text(),
            "preset" => scenario.preset = self.text(),
            "delay" => scenario.delay = self.text(),
            "rule" => scenario.rule = self.text(),
            "fleet" => scenario.fleet = self.text(),
            "map" => scenario.map = self.text(),
            "vary" => scenario.vary = self.text(),
            "title" => scenario.title = self.text(),
            "note" => scenario.note = self.text(),
            "along" => scenario.along = self.text(),
            "against" => scenario.against = self.text(),
            "plot" => scenario.plot = self.text(),
            "when" => scenario.when = self.text(),
            "file" => scenario.file = self.text(),

            "hide" => scenario.hide = self.names(),
            "family" => scenario.family = self.text(),
            "show" => scenario.show = self.names(),
            "axes" => scenario.axes = self.names(),
            "sliders" => scenario.sliders = self.names(),
            "free" => scenario.free = self.names(),

            "log" => scenario.log = self.flag()?,
            "embed" => scenario.embed = self.flag()?,
            "path" => scenario.path = self.flag()?,
            "lognormal" => scenario.lognormal = self.flag()?,
            "exponent" => scenario.exponent = self.flag()?,
            "basins" => scenario.basins = self.flag()?,
            "present" => scenario.present = self.flag()?,

            "time" => scenario.time = Some(self.two_numbers("a start and an end, such as 0,50")?),
            "range" => scenario.range = Some(self.two_numbers("a start and an end, such as 0,50")?),
            "turn" => scenario.turn = Some(self.two_numbers("two angles, such as -30,20")?),
            "discount" => scenario.discount = Some(self.number("a number such as 0.05")?),
            "project" => scenario.project = Some(self.number("a length of time such as 10")?),
            "cycle" => scenario.cycle = Some(self.whole_number()?),
            "equilibrium" => scenario.equilibrium = Some(self.whole_number()?),
            "seed" => scenario.seed = Some(self.whole_number()?),
            "runs" => scenario.runs = Some(self.whole_number()?),
            "game" => scenario.game = Some(self.whole_number()?),
            "decisions" => scenario.decisions = self.numbers("numbers with commas between")?,
            "survey" => scenario.survey = Some(self.number("a number such as 0.2")?),
            "view" => scenario.view = self.view()?,
            "src" => scenario.source = Some(unpack(self.value)?),
            "data" => scenario.data = Some(self.table()?),
            _ => {}
        }
        Ok(())
    }

    fn store_by_name(self, scenario: &mut Scenario, prefix: &str, name: String) -> Result<(), Error> {
        match prefix {
            "observe" | "inputs" => {
                let columns = if prefix == "observe" { &mut scenario.observe } else { &mut scenario.inputs };
                columns.insert(name, self.value.to_owned());
            }
            "s" => {
                scenario.starts.insert(name, self.numbers("numbers with commas between")?);
            }
            _ => {
                let values = match prefix {
                    "p" => &mut scenario.parameters,
                    "i" => &mut scenario.initial,
                    "future" => &mut scenario.future,
                    "below" => &mut scenario.below,
                    "min" => &mut scenario.min,
                    "max" => &mut scenario.max,
                    _ => &mut scenario.floor,
                };
                values.insert(name, self.number("a number such as 12.5")?);
            }
        }
        Ok(())
    }

    fn refusal(self, wanted: &str) -> Error {
        Error::new(format!(
            "In this link, {} is “{}”, but it should be {wanted}.",
            excerpt(self.key),
            excerpt(self.value)
        ))
    }

    fn text(self) -> Option<String> {
        Some(self.value.to_owned())
    }

    fn names(self) -> Vec<String> {
        self.value.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect()
    }

    fn flag(self) -> Result<bool, Error> {
        match self.value {
            "1" | "true" => Ok(true),
            "0" | "false" => Ok(false),
            _ => Err(self.refusal("1 or 0")),
        }
    }

    fn number(self, wanted: &str) -> Result<f64, Error> {
        parse_number(self.value).ok_or_else(|| self.refusal(wanted))
    }

    fn whole_number<T: std::str::FromStr>(self) -> Result<T, Error> {
        self.value.parse().map_err(|_| self.refusal("a whole number"))
    }

    fn numbers(self, wanted: &str) -> Result<Vec<f64>, Error> {
        self.value.split(',').map(parse_number).collect::<Option<_>>().ok_or_else(|| self.refusal(wanted))
    }

    fn two_numbers(self, wanted: &str) -> Result<[f64; 2], Error> {
        self.numbers(wanted)?.try_into().map_err(|_| self.refusal(wanted))
    }

    fn view(self) -> Result<View, Error> {
        View::ALL.into_iter().find(|view| view.key() == self.value).ok_or_else(|| {
            let advice = choices(self.value, &View::ALL.map(View::key));
            Error::new(format!("There is no view called “{}”. {advice}", excerpt(self.value)))
        })
    }

    fn table(self) -> Result<String, Error> {
        unpack(self.value).map_err(|error| Error::new(error.message.replace("model", "table")))
    }
}
