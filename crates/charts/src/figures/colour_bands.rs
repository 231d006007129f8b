//! A grid of values as a filled contour plot: bands of colour between round levels. The grid is interpolated to a finer
//! one, so that the bands' edges look smooth.

use crate::plot::mark::Fill;
use crate::{Ink, LegendEntry, Mark, round_step};
use creel_core::analysis::extremes::extent;
use creel_core::text::{rounded, trimmed};

/// The cells along a side of the finer grid, each two or three pixels wide.
const FINE_SIDE: usize = 192;
/// The values span at most this many steps, and the eye can tell about so many shades apart.
const STEPS: f64 = 8.0;
const MOST_BANDS: usize = 12;
/// Values that differ by less than this fraction of their size are not told apart.
const NARROWEST_RANGE: f64 = 1e-6;
/// A value is a loss only if it is below zero by more than this fraction of a step, and not by rounding.
const ROUNDING: f64 = 1e-9;
/// Enough figures for any round level.
const LEVEL_FIGURES: usize = 9;

/// Marks that fill a chart, and what they mean.
pub type Filling = (Vec<Mark>, Vec<LegendEntry>);

/// `values` are at the nodes of a square grid, and NaN where there is none, which the legend calls `missing`. With
/// `has_losses`, all below zero is one band.
pub fn bands(side: usize, values: &[f64], has_losses: bool, missing: &str) -> Filling {
    let levels = Levels::new(values, has_losses);
    let mut palette: Vec<Fill> = (0..levels.count).map(|band| levels.fill(band)).collect();
    let loss_index = palette.len();
    palette.push(Fill { ink: Ink::Shade, meaning: "a loss".to_owned() });
    let missing_index = palette.len();
    palette.push(Fill { ink: Ink::Grid, meaning: missing.to_owned() });

    let palette_index = |cell: usize| match interpolated(side, values, cell) {
        value if value.is_nan() => missing_index,
        value if has_losses && value < -ROUNDING * levels.step => loss_index,
        value => levels.band_of(value),
    };
    let cells: Vec<u8> = (0..FINE_SIDE * FINE_SIDE).map(|cell| palette_index(cell) as u8).collect();

    let used = (0..).zip(&palette).filter(|(index, _)| cells.contains(index));
    let legend = used.map(|(_, fill)| LegendEntry::patch(fill)).collect();
    (vec![Mark::Cells { side: FINE_SIDE, cells, palette }], legend)
}

/// Like [`bands`], with each value filling a cell of its own. With `log`, the bands are of equal ratio.
pub fn plain_bands(side: usize, values: &[f64], log: bool, missing: &str) -> Filling {
    let height = |&value: &f64| Some(if log { value.log10() } else { value }).filter(|height| height.is_finite());
    let heights: Vec<Option<f64>> = values.iter().map(height).collect();
    let levels = Levels::new(&heights.iter().flatten().copied().collect::<Vec<_>>(), false);

    let mut palette: Vec<Fill> = (0..levels.count).map(|band| levels.fill(band)).collect();
    for (band, fill) in palette.iter_mut().enumerate().filter(|_| log) {
        let edge = |band: usize| rounded(10f64.powf((levels.first + band as f64) * levels.step));
        fill.meaning = format!("{} to {}", edge(band), edge(band + 1));
    }
    palette.push(Fill { ink: Ink::Grid, meaning: missing.to_owned() });
    let cells: Vec<u8> =
        heights.iter().map(|height| height.map_or(levels.count, |at| levels.band_of(at)) as u8).collect();

    let used = (0..).zip(&palette).filter(|(index, _)| cells.contains(index));
    let legend = used.map(|(_, fill)| LegendEntry::patch(fill)).collect();
    (vec![Mark::Cells { side, cells, palette }], legend)
}

/// Bands of one round width.
struct Levels {
    step: f64,
    /// The lowest band's lower edge, in steps.
    first: f64,
    count: usize,
}

impl Levels {
    fn new(values: &[f64], has_losses: bool) -> Levels {
        let (low, high) = Some(extent(values)).filter(|(low, high)| low <= high).unwrap_or((0.0, 1.0));
        let (low, high) = if has_losses { (0.0, high.max(0.0)) } else { (low, high) };

        let step = round_step((high - low).max(NARROWEST_RANGE * high.abs()) / STEPS);
        let step = if step.is_normal() { step } else { 1.0 };
        let first = (low / step).floor();
        let count = ((high / step).ceil() - first) as usize;
        Levels { step, first, count: count.clamp(1, MOST_BANDS) }
    }

    fn band_of(&self, value: f64) -> usize {
        ((value / self.step - self.first) as usize).min(self.count - 1)
    }

    fn fill(&self, band: usize) -> Fill {
        let edge = |band: usize| trimmed((self.first + band as f64) * self.step, LEVEL_FIGURES);
        let level = usize::from(Ink::TOP_LEVEL) * band / (self.count - 1).max(1);
        Fill { ink: Ink::Level(level as u8), meaning: format!("{} to {}", edge(band), edge(band + 1)) }
    }
}

/// The bilinear value at the middle of a fine cell, or the nearest node's if one of the four has none.
fn interpolated(side: usize, values: &[f64], cell: usize) -> f64 {
    let [x, y] =
        [cell % FINE_SIDE, cell / FINE_SIDE].map(|step| (step as f64 + 0.5) / FINE_SIDE as f64 * (side - 1) as f64);
    let node = |right: usize, up: usize| values[(y as usize + up) * side + x as usize + right];
    let along_row = |up: usize| node(0, up) + (node(1, up) - node(0, up)) * x.fract();

    let blended = along_row(0) + (along_row(1) - along_row(0)) * y.fract();
    if blended.is_nan() { node(x.fract().round() as usize, y.fract().round() as usize) } else { blended }
}
