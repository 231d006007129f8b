//! What an ensemble adds to a time series, which is its median and bands, and the chart of a risk over time.

use crate::export::table::columns;
use crate::plot::point::points;
use crate::{Axis, Dash, Figure, Ink, Label, LegendEntry, LegendSymbol, Mark, Point, Range, Stroke, Theme};
use creel_core::analysis::ensemble::Summary;
use creel_core::exchange::csv::Column;
use creel_core::report::chance::{FEWEST_FOR_BANDS, QUANTILES, interval};
use creel_core::report::noun::Noun;
use creel_core::scenario::Study;

/// The hue of bands under a run that is drawn in the colour of text.
const GREY: usize = Theme::HUES - 1;
const MEDIAN_WIDTH: f64 = 1.5;
const LEVEL_STROKE: Stroke = Stroke::thin(Ink::Text).with(Dash::Dotted);
const QUANTILE_NAMES: [&str; QUANTILES.len()] = ["5%", "25%", "median", "75%", "95%"];

/// One series of an ensemble, at each of [`QUANTILES`].
#[derive(Clone, Debug)]
pub struct Bands {
    pub series: usize,
    /// The times at which it has a value in every run.
    pub t: Vec<f64>,
    pub quantiles: [Vec<f64>; QUANTILES.len()],
}

impl Bands {
    /// There are none for too few runs.
    pub fn of(summary: &Summary, measure: usize) -> Option<Bands> {
        let mut bands =
            Bands { series: summary.request.measures[measure].series, t: Vec::new(), quantiles: Default::default() };
        for (&t, tally) in summary.times().iter().zip(summary.tallies(measure)) {
            if tally.quantile(0.5).is_finite() {
                bands.t.push(t);
                bands
                    .quantiles
                    .iter_mut()
                    .zip(QUANTILES)
                    .for_each(|(values, share)| values.push(tally.quantile(share)));
            }
        }
        (summary.runs >= FEWEST_FOR_BANDS && !bands.t.is_empty()).then_some(bands)
    }

    /// The values that an axis has to hold.
    pub fn extremes(&self) -> impl Iterator<Item = f64> {
        let [lowest, .., highest] = &self.quantiles;
        lowest.iter().chain(highest).copied()
    }

    /// Its marks in three layers: the outer band, the inner band and the lines. Where bands overlap, the layers of all go
    /// together, and the lines still show each. With no `hue` they are for earlier inputs, and only a shadow.
    pub fn layers(&self, hue: Option<usize>, range: Range) -> [Vec<Mark>; 3] {
        // A log scale has no place for zero.
        let curve = |values: &Vec<f64>| -> Vec<Point> {
            self.t.iter().zip(values).map(|(&t, &value)| [t, value.max(range.at(0.0))]).collect()
        };
        let [lowest, low, median, high, highest] = self.quantiles.each_ref().map(curve);
        let Some(hue) = hue else { return [vec![between(&lowest, &highest, Ink::Grid)], Vec::new(), Vec::new()] };

        let [outer, inner, edge] = tints(hue);
        let median = Mark::line(median, Stroke { width: MEDIAN_WIDTH, ..median_stroke(hue) });
        [
            vec![between(&lowest, &highest, outer)],
            vec![between(&low, &high, inner)],
            vec![Mark::line(lowest, Stroke::hairline(edge)), Mark::line(highest, Stroke::hairline(edge)), median],
        ]
    }
}

/// From the palest to the deepest.
fn tints(hue: usize) -> [Ink; 3] {
    [1, 0, 2].map(|strength| Ink::Tint(hue % Theme::HUES + strength * Theme::HUES))
}

fn median_stroke(hue: usize) -> Stroke {
    Stroke::thin(Ink::Series(hue)).with(Dash::Dashed)
}

fn between(low: &[Point], high: &[Point], ink: Ink) -> Mark {
    Mark::Polygon { outline: low.iter().chain(high.iter().rev()).copied().collect(), ink }
}

/// What bands of this hue mean.
pub fn legend(hue: usize) -> [LegendEntry; 3] {
    let [outer, inner, _] = tints(hue);
    let patch = |ink, meaning: &str| LegendEntry { symbol: LegendSymbol::Patch(ink), meaning: meaning.to_owned() };
    [LegendEntry::line(median_stroke(hue), "median"), patch(inner, "50% of runs"), patch(outer, "90% of runs")]
}

/// What is laid under a time series.
pub struct Underlay<'a> {
    pub study: &'a Study,
    /// The series of each chart.
    pub groups: &'a [Vec<usize>],
    pub bands: &'a [Bands],
    /// The bands are for earlier inputs.
    pub is_old: bool,
    /// Hues tell compared runs apart, and not series.
    pub hues_are_runs: bool,
    /// A series, and the level whose risk is shown.
    pub level: (usize, f64),
}

impl Underlay<'_> {
    pub fn lay_under(&self, figure: &mut Figure) {
        let hue = |series: usize| if self.hues_are_runs { GREY } else { series };
        let (watched, level) = self.level;
        let mut table = columns(figure);

        for (chart, group) in figure.charts.iter_mut().zip(self.groups) {
            let bands = || self.bands.iter().filter(|bands| group.contains(&bands.series));
            let level = group.contains(&watched).then_some(level);
            let heights: Vec<f64> = bands().flat_map(Bands::extremes).chain(level).chain([0.0]).collect();
            if heights.iter().any(|&height| height > 0.0)
                || !self.study.scenario.log && heights.iter().any(|&height| height < 0.0)
            {
                chart.y.range = chart.y.range.joined(Range::around(heights.into_iter(), self.study.scenario.log));
            }

            let layers: Vec<_> =
                bands().map(|bands| bands.layers((!self.is_old).then(|| hue(bands.series)), chart.y.range)).collect();
            let mut marks: Vec<Mark> =
                (0..3).flat_map(|layer| layers.iter().flat_map(move |all| all[layer].clone())).collect();
            marks.extend(
                level.map(|level| Mark::line(self.study.setup.time.map(|t| [t, level]).to_vec(), LEVEL_STROKE)),
            );
            chart.marks.splice(..0, marks);
        }

        if let [first, others @ ..] = self.bands {
            figure.legend.extend(legend(if others.is_empty() { hue(first.series) } else { GREY }));
        }
        for bands in self.bands.iter().filter(|_| !self.is_old) {
            let name = Noun::series(self.study.model(), bands.series);
            table.push(Column::numbers(&figure.x.title, bands.t.iter().copied()));
            for (values, quantile) in bands.quantiles.iter().zip(QUANTILE_NAMES) {
                table.push(Column::numbers(format!("{}, {quantile} of all runs", name.bare()), values.iter().copied()));
            }
        }
        figure.table = table;
    }
}

/// The share of runs that have been at or under a level by each time, with its sampling error. `lowest` is the measure of
/// the lowest values.
pub fn risk(study: &Study, summary: &Summary, lowest: usize, level: f64) -> Figure {
    /// The axis reaches at least this many percent, so that a risk of next to nothing looks it.
    const LEAST_TOP: f64 = 10.0;

    let t = summary.times();
    let shares: Vec<f64> = summary.tallies(lowest).map(|tally| tally.share_under(level)).collect();
    let percent = |value: &dyn Fn(f64) -> f64| shares.iter().map(|&share| 100.0 * value(share)).collect::<Vec<f64>>();
    let [low, high] = [0, 1].map(|end| percent(&|share| interval(share, summary.runs)[end]));
    let risk = percent(&|share| share);

    let hue = summary.request.measures[lowest].series;
    let [_, shade, _] = tints(hue);
    let marks = vec![
        between(&points(t, &low), &points(t, &high), shade),
        Mark::labelled_line(points(t, &risk), Stroke::bold(Ink::Series(hue)), Label::new("risk")),
    ];
    let y = Axis::from_zero(high.iter().copied().chain([LEAST_TOP]), "% of runs so far");
    let mut figure = Figure::new(Axis::time(study.setup.time), y, marks);

    figure.legend.push(LegendEntry { symbol: LegendSymbol::Patch(shade), meaning: "95% confidence".into() });
    let series = [(figure.x.title.as_str(), t), ("risk, %", &risk), ("at least, %", &low), ("at most, %", &high)];
    figure.table = series.map(|(heading, values)| Column::numbers(heading, values.iter().copied())).to_vec();
    figure
}
