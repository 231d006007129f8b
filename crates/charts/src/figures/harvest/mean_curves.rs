//! A quantity on the stable cycles along an effort: its mean over a period as a line, and its range shaded.

use super::common::NEUTRAL;
use crate::{Ink, LegendEntry, LegendSymbol, Mark, Stroke, Theme};
use creel_core::analysis::economics::cyclic::{MeanPoint, Swing};

/// Chooses one of a cycle's quantities.
pub type Pick<'a> = &'a dyn Fn(&MeanPoint) -> Swing;

/// The palest tint of a stroke's hue.
fn tint(stroke: Stroke) -> Ink {
    if let Ink::Series(hue) = stroke.ink { Ink::Tint(Theme::HUES + hue % Theme::HUES) } else { Ink::Grid }
}

/// The area between the lowest and the highest value along one stretch of cycles.
pub fn shading(stretch: &[MeanPoint], pick: Pick, stroke: Stroke) -> Mark {
    let lower = stretch.iter().map(|point| [point.effort, pick(point).min]);
    let upper = stretch.iter().rev().map(|point| [point.effort, pick(point).max]);
    Mark::Polygon { outline: lower.chain(upper).collect(), ink: tint(stroke) }
}

pub fn shading_legend(meaning: &str) -> LegendEntry {
    LegendEntry { symbol: LegendSymbol::Patch(tint(NEUTRAL)), meaning: meaning.into() }
}
