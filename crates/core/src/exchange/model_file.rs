//! Reads and writes a `.creel` file. It is plain model text, so that any editor opens it. Settings that the language
//! has no line for, such as the view, go in a last comment, as the keys of a link.

use super::encoding::decode;
use crate::language::MAX_TEXT;
use crate::scenario::{Error, Scenario, Study, View};

const SETTINGS_PREFIX: &str = "# creel settings: ";
/// The largest file, in bytes: the longest text with its settings, in UTF-16.
pub const MAX_BYTES: usize = 8 * MAX_TEXT;

pub fn write(study: &Study) -> String {
    let source = study.compiled.source.trim_end();
    let settings =
        study.retyped(source).and_then(|scenario| scenario.study()).map(|study| study.scenario).unwrap_or_default();
    let view = if settings.view == View::Equations { View::default() } else { settings.view };
    let settings = Scenario { source: None, view, embed: false, present: false, ..settings };
    if settings == Scenario::default() {
        return format!("{source}\n");
    }

    let link = settings.to_link();
    format!("{source}\n{SETTINGS_PREFIX}{}\n", &link["#".len()..])
}

/// The scenario has not been checked, so that text with a mistake in it can still be shown and mended.
pub fn read(bytes: &[u8]) -> Result<Scenario, Error> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::new(format!("This file is longer than the limit of {} KB of model text.", MAX_TEXT / 1024)));
    }
    let text = decode(bytes)?.text;

    let mut lines = Vec::new();
    let mut keys = None;
    for line in text.lines() {
        match line.trim_start().strip_prefix(SETTINGS_PREFIX) {
            Some(rest) => keys = Some(rest),
            None => lines.push(line),
        }
    }

    let settings = match keys {
        Some(keys) => Scenario::from_link(&format!("#{keys}"))?,
        None => Scenario::default(),
    };
    Ok(Scenario { model: None, preset: None, source: Some(lines.join("\n") + "\n"), ..settings })
}
