//! A table's observations, added to the time series and to the phase portrait.

use crate::plot::point::{heights, points};
use crate::{Figure, Ink, Mark, Point, Range};
use creel_core::analysis::fit::Data;
use creel_core::analysis::fit::overlay::thinned;
use creel_core::language::Model;
use creel_core::report::noun::Noun;

/// More points than this add nothing to a phase portrait, and slow every frame.
const MOST_ROWS: usize = 2000;

/// Observations thinned for drawing.
#[derive(Clone, Debug, PartialEq)]
pub struct Observed {
    columns: Vec<ObservedSeries>,
    /// Every so many whole rows, since a point of the phase plane needs two columns at one time.
    rows: Data,
}

#[derive(Clone, Debug, PartialEq)]
struct ObservedSeries {
    series: usize,
    /// Against time.
    points: Vec<Point>,
}

impl Observed {
    pub fn new(data: &Data) -> Observed {
        let column =
            |(series, values): &(usize, Vec<f64>)| ObservedSeries { series: *series, points: thinned(&data.t, values) };
        let kept_rows = (0..data.t.len()).step_by(data.t.len().div_ceil(MOST_ROWS));
        Observed { columns: data.observed.iter().map(column).collect(), rows: data.rows(kept_rows) }
    }

    /// Adds them to the time series, whose charts show these groups of series.
    pub fn over_time(&self, figure: &mut Figure, model: &Model, groups: &[Vec<usize>], log: bool) {
        for (chart, group) in figure.charts.iter_mut().zip(groups) {
            for ObservedSeries { series, points } in self.columns.iter().filter(|column| group.contains(&column.series))
            {
                let range = chart.y.range;
                let [low, high] = [range.at(0.0), range.at(1.0)];
                let is_outside = |value: f64| value > high || (value < low && (value > 0.0 || !log));
                if heights(points).any(is_outside) {
                    chart.y.range = range.joined(Range::around(heights(points), log));
                }

                let name = format!("{} (data)", Noun::series(model, *series).bare());
                chart.marks.push(Mark::Scatter { points: points.clone(), ink: Ink::Series(*series), name });
            }
        }
    }

    /// The rows as points of the phase plane, if both of its variables are observed.
    pub fn in_plane(&self, axes: &[usize]) -> Option<Mark> {
        let &[x, y] = axes else { return None };
        let column =
            |axis: usize| self.rows.observed.iter().find(|(series, _)| *series == axis).map(|(_, values)| values);

        let mut points = points(column(x)?, column(y)?);
        points.retain(|[x, y]| !(x + y).is_nan());
        Some(Mark::Scatter { points, ink: Ink::Muted, name: "data".into() })
    }
}
