//! Runs to compare with the present one: those that are pinned, and a fan over one setting.

use super::{Error, Scenario, Setting, Study};
use crate::text::{to_figures, trimmed};

pub const MOST_PINS: usize = 6;
const FAN: u32 = 5;

/// The other runs, and a label for each and last for the present one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comparison {
    pub others: Vec<Study>,
    pub labels: Vec<String>,
}

impl Scenario {
    /// A pinned run as a scenario of its own.
    fn unpinned(&self, pin: &Scenario) -> Scenario {
        let origin = if pin.model.is_some() || pin.source.is_some() { pin } else { self };
        Scenario { model: origin.model.clone(), source: origin.source.clone(), time: None, ..pin.numbers_only() }
    }

    fn pinned(&self, run: Scenario) -> Scenario {
        let is_ours = (&run.model, &run.source) == (&self.model, &self.source);
        Scenario { model: run.model.filter(|_| !is_ours), source: run.source.filter(|_| !is_ours), time: None, ..run }
    }

    pub(super) fn checked_pins(&self) -> Result<Vec<Scenario>, Error> {
        if self.pins.len() > MOST_PINS {
            return Err(Error::new(format!("There are more than the limit of {MOST_PINS} pinned runs.")));
        }
        let check = |(number, pin): (usize, &Scenario)| match self.unpinned(pin).study() {
            Ok(study) => Ok(self.pinned(study.scenario)),
            Err(error) => Err(Error::new(format!("In pinned run {number}: {error}"))),
        };
        (1..).zip(&self.pins).map(check).collect()
    }

    /// The pinned runs, each naming its own model, so that they outlast a change of this one.
    pub(super) fn loose_pins(&self) -> Vec<Scenario> {
        self.pins.iter().map(|pin| self.unpinned(pin)).collect()
    }

    /// Keeps the present run. Past the limit, the oldest goes.
    #[doc(hidden)]
    pub fn pin(&mut self) {
        let run = self.pinned(self.numbers_only());
        self.pins.retain(|pin| *pin != run);
        self.pins.push(run);
        self.pins.drain(..self.pins.len().saturating_sub(MOST_PINS));
    }
}

impl Study {
    pub fn varied(&self) -> Option<Setting> {
        Setting::find(self.model(), self.scenario.vary.as_ref()?)
    }

    pub fn comparison(&self) -> Comparison {
        let mut runs = self.scenario.loose_pins();
        if let Some(setting) = self.varied() {
            let [low, high] = setting.range(self);
            runs.extend((0..FAN).map(|k| {
                let (mut run, value) =
                    (self.scenario.numbers_only(), low + (high - low) * f64::from(k) / f64::from(FAN - 1));
                run.set(self.model(), setting, Some(to_figures(value, 3)));
                run
            }));
        }
        let others: Vec<Study> =
            runs.into_iter().filter_map(|run| Scenario { time: Some(self.setup.time), ..run }.study().ok()).collect();
        let all = || others.iter().chain([self]);
        let value = |run: &Study, name: &str| Setting::find(run.model(), name).map(|setting| setting.value(&run.setup));
        let differs = |setting: &Setting| {
            all().any(|run| {
                value(run, &setting.name(self.model())).is_some_and(|value| value != setting.value(&self.setup))
            })
        };
        let differing: Vec<Setting> = Setting::all(self.model()).filter(differs).collect();
        let label = |(index, run): (usize, &Study)| {
            let told = differing.iter().filter_map(|setting| {
                Some(format!(
                    "{}\u{a0}=\u{a0}{}",
                    setting.plain(self.model()),
                    trimmed(value(run, &setting.name(self.model()))?, 4)
                ))
            });
            match told.collect::<Vec<_>>() {
                told if (1..=2).contains(&told.len()) && run.compiled == self.compiled => told.join(", "),
                _ if index == others.len() => "now".to_owned(),
                told if index >= self.scenario.pins.len() => self
                    .varied()
                    .and_then(|varied| told.get(differing.iter().position(|&s| s == varied)?).cloned())
                    .unwrap_or_default(),
                _ => format!("pin\u{a0}{}", index + 1),
            }
        };
        let labels = all().enumerate().map(label).collect();
        Comparison { others, labels }
    }
}
