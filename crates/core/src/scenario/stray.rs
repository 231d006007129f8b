//! Finds the keys of a link that lack their prefix, such as `E1=12.5` for `p.E1=12.5`. They are not applied, since any
//! key that is not Creel's may be someone else's, but the reader is told.

use super::link::foreign_numbers;
use super::setting::Setting;
use super::study::Study;
use crate::language::Symbol;
use crate::text::{exact, excerpt};

#[derive(Clone, Debug, PartialEq)]
pub struct StrayKey {
    pub setting: Setting,
    pub value: f64,
    /// As the link has it, such as `E1=12.5`.
    pub written: String,
    /// As the link would need it, such as `p.E1=12.5`.
    pub meant: String,
}

impl Study {
    /// The keys of the study's link that name a parameter or a variable, and would change its value.
    pub fn stray_keys(&self, link: &str) -> Vec<StrayKey> {
        let model = self.model();
        let stray = |(key, value): (String, f64)| {
            let setting = Setting::find(model, &key).or_else(|| Setting::find(model, &format!("{key}(0)")))?;
            let prefix = if matches!(setting.symbol(), Symbol::Parameter(_)) { "p" } else { "i" };
            let written = format!("{}={}", excerpt(&key), exact(value));
            let meant = format!("{prefix}.{}={}", model.name(setting.symbol()).spelling, exact(value));
            (setting.value(&self.setup) != value).then_some(StrayKey { setting, value, written, meant })
        };
        foreign_numbers(link).into_iter().filter_map(stray).collect()
    }
}
