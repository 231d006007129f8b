//! The runs to compare with the present one: those that are pinned, and a fan over one setting. Each comes out as a
//! study, with a label that says how it differs.

use super::fields::Scenario;
use super::setting::Setting;
use super::study::Study;
use crate::text::{to_figures, trimmed};

/// The runs of a fan: the ends of its slider, the middle and the quarters.
const FAN: u32 = 5;
/// A fan's values are rounded, so that their labels are short and exact.
const FAN_FIGURES: usize = 3;
const LABEL_FIGURES: usize = 4;
/// A label has room for this many values.
const MOST_IN_LABEL: usize = 2;

/// The other runs, and a label for each and last for the present one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Comparison {
    pub others: Vec<Study>,
    pub labels: Vec<String>,
}

impl Study {
    /// The setting that the fan is over.
    pub fn varied(&self) -> Option<Setting> {
        Setting::find(self.model(), self.scenario.vary.as_ref()?)
    }

    /// A run that its model refuses, such as a fan's with a negative delay, is left out.
    pub fn comparison(&self) -> Comparison {
        let mut runs = self.scenario.pins_as_scenarios();
        runs.extend(self.fan());
        let others: Vec<Study> =
            runs.into_iter().filter_map(|run| Scenario { time: Some(self.setup.time), ..run }.study().ok()).collect();

        let differs = |&setting: &Setting| {
            let own = setting.value(&self.setup);
            others.iter().any(|run| self.value_in(run, setting).is_some_and(|value| value != own))
        };
        let differing: Vec<Setting> = Setting::all(self.model()).filter(differs).collect();

        let are_rules_alone = differing.is_empty()
            && others.iter().all(|run| run.compiled.source == self.compiled.source)
            && others.iter().any(|run| run.compiled.rule != self.compiled.rule);

        let mut labels = Vec::new();
        for (index, run) in others.iter().chain([self]).enumerate() {
            let values: Vec<String> = differing.iter().filter_map(|&setting| self.stated(run, setting)).collect();
            labels.push(if (1..=MOST_IN_LABEL).contains(&values.len()) && run.compiled == self.compiled {
                values.join(", ")
            } else if are_rules_alone {
                run.rule().map_or_else(|| "no rule".to_owned(), |rule| rule.name.clone())
            } else if index == others.len() {
                "now".to_owned()
            } else if index < self.scenario.pins.len() {
                format!("pin\u{a0}{}", index + 1)
            } else {
                let varied = self.varied().filter(|varied| differing.contains(varied));
                varied.and_then(|varied| self.stated(run, varied)).unwrap_or_default()
            });
        }
        Comparison { others, labels }
    }

    fn fan(&self) -> Vec<Scenario> {
        let Some(setting) = self.varied() else { return Vec::new() };
        let [low, high] = setting.range(self);
        let run = |step: u32| {
            let value = low + (high - low) * f64::from(step) / f64::from(FAN - 1);
            let mut run = self.scenario.numbers_only();
            run.set(self.model(), setting, Some(to_figures(value, FAN_FIGURES)));
            run
        };
        (0..FAN).map(run).collect()
    }

    /// The value of one of this study's settings in another run, whose model may differ.
    fn value_in(&self, run: &Study, setting: Setting) -> Option<f64> {
        Some(Setting::find(run.model(), &setting.name(self.model()))?.value(&run.setup))
    }

    /// The same as words: `E = 3`.
    fn stated(&self, run: &Study, setting: Setting) -> Option<String> {
        let value = trimmed(self.value_in(run, setting)?, LABEL_FIGURES);
        Some(format!("{}\u{a0}=\u{a0}{value}", setting.plain(self.model())))
    }
}
