//! A grid of values as bands of colour.

use crate::{Ink, LegendSymbol, Mark, round_step};
use creel_core::analysis::extremes::extent;
use creel_core::text::trimmed;

/// The cells along a side once the grid has been filled in.
const SIDE: usize = 192;
const BANDS: f64 = 8.0;

/// `values` are at the points of a square grid, and NaN where there is none. With `losses`, all below zero is one band.
pub fn bands(side: usize, values: &[f64], losses: bool, missing: &str) -> (Mark, Vec<(LegendSymbol, String)>) {
    let (low, high) = Some(extent(values)).filter(|(low, high)| low <= high).unwrap_or((0.0, 1.0));
    let (low, high) = if losses { (0.0, high.max(0.0)) } else { (low, high) };
    let step =
        Some(round_step((high - low).max(1e-6 * high.abs()) / BANDS)).filter(|step| step.is_normal()).unwrap_or(1.0);
    let first = (low / step).floor();
    let count = (((high / step).ceil() - first) as usize).clamp(1, 12);
    let edge = |k: usize| trimmed((first + k as f64) * step, 9);
    let mut palette: Vec<(Ink, String)> = (0..count)
        .map(|k| (Ink::Level((100 * k / (count - 1).max(1)) as u8), format!("{} to {}", edge(k), edge(k + 1))))
        .collect();
    palette.extend([(Ink::Shade, "a loss".to_owned()), (Ink::Grid, missing.to_owned())]);
    let cell = |k: usize| {
        let [x, y] = [k % SIDE, k / SIDE].map(|k| (k as f64 + 0.5) / SIDE as f64 * (side - 1) as f64);
        let at = |right: usize, up: usize| values[(y as usize + up) * side + x as usize + right];
        let along = |up: usize| at(0, up) + (at(1, up) - at(0, up)) * x.fract();
        let blended = along(0) + (along(1) - along(0)) * y.fract();
        (match if blended.is_nan() { at(x.fract().round() as usize, y.fract().round() as usize) } else { blended } {
            value if value.is_nan() => count + 1,
            value if losses && value < -1e-9 * step => count,
            value => ((value / step - first) as usize).min(count - 1),
        }) as u8
    };
    let cells: Vec<u8> = (0..SIDE * SIDE).map(cell).collect();
    let legend = (0..)
        .zip(&palette)
        .filter(|(k, _)| cells.contains(k))
        .map(|(_, (ink, words))| (LegendSymbol::Patch(*ink), words.clone()))
        .collect();
    (Mark::Cells { side: SIDE, cells, palette }, legend)
}
