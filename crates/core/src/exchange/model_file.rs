//! A `.creel` file: model text, and in a last comment the keys of a link for any other settings.

use super::encoding::decode;
use crate::language::MAX_TEXT;
use crate::scenario::{Error, Scenario, Study, View};

const MARK: &str = "# creel settings: ";
/// The largest file, in bytes: the longest text with its settings, in UTF-16.
pub const MAX_BYTES: usize = 8 * MAX_TEXT;

pub fn write(study: &Study) -> String {
    let source = study.compiled.source.trim_end();
    let settings =
        study.retyped(source).and_then(|scenario| scenario.study()).map(|study| study.scenario).unwrap_or_default();
    let view = Some(settings.view).filter(|&view| view != View::Equations).unwrap_or_default();
    match (Scenario { source: None, view, embed: false, present: false, ..settings }) {
        settings if settings == Scenario::default() => format!("{source}\n"),
        settings => format!("{source}\n{MARK}{}\n", &settings.to_link()[1..]),
    }
}

/// The scenario has not been checked, so that text with a mistake in it can still be shown and mended.
pub fn read(bytes: &[u8]) -> Result<Scenario, Error> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::new(format!("This file is longer than the limit of {} KB of model text.", MAX_TEXT / 1024)));
    }
    let text = decode(bytes)?.text;
    let (settings, lines): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.trim_start().starts_with(MARK));
    let settings = settings
        .last()
        .map(|line| Scenario::from_link(&format!("#{}", &line.trim_start()[MARK.len()..])))
        .transpose()?;
    Ok(Scenario { model: None, preset: None, source: Some(lines.join("\n") + "\n"), ..settings.unwrap_or_default() })
}
