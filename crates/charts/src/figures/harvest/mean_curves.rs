//! A quantity on the stable cycles along an effort: its mean over a period as a line, and its range shaded.

use super::common::NEUTRAL;
use crate::plot::point::GAP;
use crate::{Dash, Ink, LegendEntry, LegendSymbol, Mark, Stroke, Theme};
use creel_core::analysis::economics::cyclic::{MeanCurves, MeanPoint, Swing};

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

/// The range on an unforced flow's cycles, and their mean. That is dotted, to tell it from a steady state.
pub fn swing_marks(cycles: &MeanCurves, pick: Pick, stroke: Stroke) -> Vec<Mark> {
    let mut marks: Vec<Mark> = cycles.stretches.iter().map(|stretch| shading(stretch, pick, stroke)).collect();
    let mut means = Vec::new();
    for stretch in &cycles.stretches {
        means.extend(stretch.iter().map(|point| [point.effort, pick(point).mean]).chain([GAP]));
    }
    marks.extend((!means.is_empty()).then(|| Mark::line(means, Stroke::bold(stroke.ink).with(Dash::Dotted))));
    marks
}

/// The lowest and the highest value on each of those cycles.
pub fn swing_heights(cycles: &MeanCurves, pick: impl Fn(&MeanPoint) -> Swing) -> impl Iterator<Item = f64> {
    cycles.stretches.iter().flatten().flat_map(move |point| [pick(point).min, pick(point).max])
}

pub fn swing_legend(cycles: &MeanCurves) -> Vec<LegendEntry> {
    if cycles.stretches.is_empty() {
        return Vec::new();
    }
    vec![
        LegendEntry::line(Stroke::bold(NEUTRAL.ink).with(Dash::Dotted), "mean over a cycle"),
        shading_legend("its range"),
    ]
}

pub fn shading_legend(meaning: &str) -> LegendEntry {
    LegendEntry { symbol: LegendSymbol::Patch(tint(NEUTRAL)), meaning: meaning.into() }
}
