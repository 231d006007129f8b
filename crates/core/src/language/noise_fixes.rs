//! The fixes for slips with noise: a source that is not declared, an equation in differentials, and white noise inside a
//! function.

use super::compile::statement_lines;
use super::fixes::{Fix, edited};
use super::name::Name;
use super::noise::is_noise_line;
use super::token::Token;
use super::{layout, lexer};
use crate::text::list;

/// The letters that papers give to noise, without their subscripts.
const USUAL_NAMES: [&str; 6] = ["w", "W", "xi", "zeta", "eps", "epsilon"];

fn with_lines(text: &str, lines: &str) -> String {
    format!("{}\n{lines}\n", text.trim_end())
}

fn stem(key: &str) -> &str {
    key.split('_').next().unwrap_or(key).trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Declares those of the names without a value that look like noise.
pub fn as_sources(text: &str, missing: &[String]) -> Option<Fix> {
    let names: Vec<&str> =
        missing.iter().map(String::as_str).filter(|name| USUAL_NAMES.contains(&stem(&Name::new(name).key))).collect();
    (!names.is_empty()).then(|| Fix {
        label: format!("Make {} noise", list(&names, "and")),
        text: with_lines(text, &format!("noise {}", names.join(", "))),
    })
}

/// Writes `dX = a dt + b dW` as `dX/dt = a + b W`, and declares `W`. A subscript `t` is dropped.
pub fn without_differentials(text: &str) -> Option<Fix> {
    // These are as they were typed, before any `dx` is read as a rate.
    let lines = layout::statements(&lexer::lines(text).ok()?);
    let mut edits = Vec::new();
    let mut sources: Vec<&str> = Vec::new();

    for line in &lines {
        let [left] = line.left() else { continue };
        let has_dt = line.tokens.iter().any(|token| token.is_word("dt"));
        let Some(differential) = left.name().filter(|name| has_dt && name.key.starts_with('d')) else { continue };
        edits.push((left.bytes.clone(), format!("{}/dt", differential.key.trim_end_matches("_t"))));

        for pair in line.tokens.windows(2) {
            let [before, token] = pair else { continue };
            let Some(key) = token.name().map(|name| name.key.trim_end_matches("_t")) else { continue };
            if key == "dt" {
                edits.push(without_factor(before, token));
            } else if let Some(source) = key.strip_prefix('d').filter(|rest| ["W", "B"].contains(&stem(rest))) {
                sources.extend((!sources.contains(&source)).then_some(source));
                edits.push((token.bytes.clone(), source.to_owned()));
            } else if !token.is_word(key) {
                edits.push((token.bytes.clone(), key.to_owned()));
            }
        }
    }

    (!sources.is_empty()).then(|| Fix {
        label: "Write it as a rate with white noise".into(),
        text: with_lines(&edited(text, edits), &format!("noise {}", sources.join(", "))),
    })
}

/// The edit that takes a factor out of its product.
fn without_factor(before: &Token, factor: &Token) -> (std::ops::Range<usize>, String) {
    match before {
        _ if before.is('*') => (before.bytes.start..factor.bytes.end, String::new()),
        _ if before.is_any("=+-(") => (factor.bytes.clone(), "1".into()),
        _ => (before.bytes.end..factor.bytes.end, String::new()),
    }
}

/// Makes a source a variable that is drawn once in each unit of time, and holds still between.
pub fn drawn_yearly(text: &str, source: &str) -> Option<Fix> {
    let lines = statement_lines(text).ok()?;
    let mut declared = lines.iter().filter(|line| is_noise_line(&line.tokens)).flat_map(|line| &line.tokens);
    let token = declared.find(|token| token.name().is_some_and(|name| name.spelling == source))?;

    let fresh = format!("new_{}", token.name()?.key.replace('_', ""));
    let renamed = edited(text, vec![(token.bytes.clone(), fresh.clone())]);
    Some(Fix {
        label: format!("Draw {source} once in each unit of time"),
        text: with_lines(&renamed, &format!("every 1 from 0: {source} = {fresh}\n{source}(0) = 0")),
    })
}
