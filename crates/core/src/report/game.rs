//! A game in words: what the manager learns each year, and the scores at the end.

use super::noun::Noun;
use super::precision::{CLOSE, USUAL};
use crate::analysis::extremes::extent;
use crate::analysis::strategies::{Game, Record, Rival};
use crate::language::Model;
use crate::text::{list, trimmed};

pub const HEADINGS: [&str; 5] = ["Manager", "Score", "Mean catch", "Lowest stock", "Final stock"];
/// Scores closer than this share are the same but for the solver's error.
const SAME_SCORE: f64 = 1e-6;

pub fn rival_name(model: &Model, rival: Rival) -> &str {
    match rival {
        Rival::Rule(rule) => &model.rules[rule].name,
        Rival::OpenAccess(_) => "open access",
    }
}

fn last(values: &[f64]) -> String {
    trimmed(values.last().copied().unwrap_or(0.0), USUAL)
}

/// What the manager knows before the next decision.
pub fn news(stock: &Noun, game: &Game) -> String {
    let survey = format!("survey puts {} at {}", stock.the(), last(&game.surveys));
    if game.own.catch.is_empty() {
        let doubt = if game.terms.survey > 0.0 {
            format!(" A survey is typically out by about {}%.", trimmed(100.0 * game.terms.survey, 2))
        } else {
            String::new()
        };
        return format!("The first {survey}.{doubt}");
    }
    format!(
        "In year {} you caught {} and earned {}, which makes {} so far. The new {survey}.",
        game.own.catch.len(),
        last(&game.own.catch),
        last(&game.own.rent),
        trimmed(game.own.rent.iter().sum(), USUAL)
    )
}

/// The reader's score beside the others.
pub fn verdict(model: &Model, stock: &Noun, game: &Game) -> String {
    let score = game.own.present_value;
    let names = |sign: f64| -> Vec<String> {
        let is_clear =
            |record: &Record| record.stop.is_none() && sign * (record.present_value - score) > SAME_SCORE * score.abs();
        let name = |rival: Rival| match rival {
            Rival::Rule(_) => format!("“{}”", rival_name(model, rival)),
            Rival::OpenAccess(_) => rival_name(model, rival).to_owned(),
        };
        game.rivals.iter().filter(|(_, record)| is_clear(record)).map(|(rival, _)| name(*rival)).collect()
    };
    let standing = match (names(-1.0), names(1.0)) {
        (behind, ahead) if behind.is_empty() && ahead.is_empty() => String::new(),
        (behind, ahead) if ahead.is_empty() => format!(" On the same years you beat {}.", list(&behind, "and")),
        (behind, ahead) if behind.is_empty() => format!(" On the same years {} did better.", list(&ahead, "and")),
        (behind, ahead) => {
            format!(" On the same years you beat {}, but not {}.", list(&behind, "and"), list(&ahead, "or"))
        }
    };
    format!(
        "Your score is {}.{standing} You found {} at {} and left {}.",
        trimmed(score, CLOSE),
        stock.the(),
        last(&game.own.stock[..1]),
        last(&game.own.stock)
    )
}

/// The cells under [`HEADINGS`], from the highest score down.
pub fn rows(model: &Model, game: &Game) -> Vec<Vec<String>> {
    let mut all = vec![("You", &game.own)];
    all.extend(game.rivals.iter().map(|(rival, record)| (rival_name(model, *rival), record)));
    let score = |record: &Record| if record.stop.is_some() { f64::NEG_INFINITY } else { record.present_value };
    crate::numerics::sort_by(&mut all, |a, b| score(b.1).total_cmp(&score(a.1)));

    let row = |(name, record): (&str, &Record)| {
        let mut cells = vec![name.to_owned()];
        if record.stop.is_none() {
            let [catch, lowest] = [record.mean_catch(), extent(&record.stock).0].map(|value| trimmed(value, USUAL));
            cells.extend([trimmed(record.present_value, CLOSE), catch, lowest, last(&record.stock)]);
        } else {
            cells.push("stops early".into());
        }
        cells.resize(HEADINGS.len(), "–".into());
        cells
    };
    all.into_iter().map(row).collect()
}

/// What the scores are, and what they leave out.
pub fn key(model: &Model, game: &Game) -> String {
    let effort = model.parameters[game.terms.effort].name.plain();
    let open_access = game.rivals.iter().find_map(|(rival, _)| match *rival {
        Rival::OpenAccess(level) if level < game.terms.most => Some(format!(
            " Open access holds {effort} at {}, where the fleet just breaks even in the long run.",
            trimmed(level, USUAL)
        )),
        Rival::OpenAccess(level) => Some(format!(
            " Open access holds {effort} at its most, {}, since fishing never makes a lasting loss.",
            trimmed(level, USUAL)
        )),
        Rival::Rule(_) => None,
    });
    format!(
        "The score is the earnings, discounted at {}% a year. It gives nothing for the stock that is left, so read the last column too.{}{}",
        trimmed(100.0 * game.terms.discount, USUAL),
        open_access.unwrap_or_default(),
        if model.rules.is_empty() {
            ""
        } else {
            " A rule with no survey of its own sees the true stock, as you did not."
        }
    )
}
