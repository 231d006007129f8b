//! The slope field of one variable whose rate changes with the time: a short arrow along the solution through each of a grid
//! of points, under the runs and the cycles.

use super::conventions::CYCLE_INK;
use crate::plot::mark::Arrow;
use crate::plot::point::{GAP, points};
use crate::{Axis, Dash, Figure, Ink, LegendEntry, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::cycles::Cycle;
use creel_core::analysis::slope_field::SlopeField;
use creel_core::analysis::stability::Stability;
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;

const COLUMNS: u32 = 18;
const ROWS: u32 = 11;
/// The axis reaches this much further than the run, to show the field round it.
const MARGIN: f64 = 1.15;
/// A cycle widens the axis to hold it if it is within this many times the run's own reach.
const REACH: f64 = 9.0;

const OTHER_RUN: Stroke = Stroke { ink: Ink::Text, width: 1.1, dash: Dash::Solid };
const STABLE: Stroke = Stroke { ink: CYCLE_INK, width: 3.5, dash: Dash::Solid };
const NOT_STABLE: Stroke = Stroke { ink: CYCLE_INK, width: 2.0, dash: Dash::Dashed };

pub struct SlopePicture<'a> {
    pub field: &'a SlopeField,
    pub solved: &'a SolvedRun,
    /// Runs from other points.
    pub others: &'a [Vec<Point>],
    pub cycles: &'a [Cycle],
    /// While the run is played, the time that it has reached.
    pub until: Option<f64>,
}

impl SlopePicture<'_> {
    pub fn figure(&self) -> Figure {
        let SlopeField { variable, time: [from, to], .. } = *self.field;
        let samples = &self.solved.samples;
        let mut run = points(&samples.t, &samples.series[variable]);
        run.truncate(samples.t.partition_point(|&t| t <= to) + 1);
        let [x, y] = [Range::exact(from, to), self.range(&run)];

        let mut marks = vec![self.arrows(x, y)];
        for cycle in self.cycles {
            let stroke = if cycle.stability() == Stability::Stable { STABLE } else { NOT_STABLE };
            marks.push(Mark::line(self.repeated(cycle), stroke));
        }
        for other in self.others.iter().filter(|other| !other.is_empty()) {
            marks.push(Mark::line(other.clone(), OTHER_RUN));
            marks.push(Mark::marker(other[0], Shape::Square, ""));
        }

        run.truncate(run.partition_point(|&[t, _]| self.until.is_none_or(|until| t <= until)).max(1));
        let [start, end] = [run[0], run[run.len() - 1]];
        marks.extend([Mark::line(run, Stroke::series(variable)), Mark::marker(start, Shape::Square, "start")]);
        if self.until.is_some() {
            marks.push(Mark::Marker { at: end, shape: Shape::Square, ink: Ink::ORANGE, label: String::new() });
        }

        let title = Noun::variable(self.solved.study.model(), variable).title();
        let mut figure = Figure::new(Axis::time([from, to]), Axis::new(y, title), marks);
        figure.legend =
            vec![LegendEntry::line(STABLE, "stable cycle"), LegendEntry::line(NOT_STABLE, "cycle that is not stable")];
        figure.legend.retain(|entry| figure.charts[0].shows(entry.symbol));
        figure
    }

    /// Other runs count only by starts outside it, so that a click does not move the field under the pointer.
    fn range(&self, run: &[Point]) -> Range {
        let variable = self.field.variable;
        let mut values: Vec<f64> = run.iter().map(|&[_, x]| x).filter(|x| x.is_finite()).collect();
        let reach = REACH * values.iter().fold(0.0, |reach: f64, x| reach.max(x.abs()));
        let extremes = self.cycles.iter().flat_map(|cycle| [cycle.min[variable], cycle.max[variable]]);
        values.extend(extremes.filter(|x| reach == 0.0 || x.abs() <= reach));
        values = values.into_iter().map(|x| MARGIN * x).chain([0.0]).collect();

        let fitted = Range::around(values.iter().copied(), false);
        let starts = self.others.iter().filter_map(|other| Some(other.first()?[1]));
        values.extend(starts.filter(|&start| !(0.0..=1.0).contains(&fitted.fraction(start))));
        Range::around(values.into_iter(), false)
    }

    fn arrows(&self, x: Range, y: Range) -> Mark {
        let centres =
            |range: Range, count: u32| (0..count).map(move |k| range.at((f64::from(k) + 0.5) / f64::from(count)));
        let [width, height] = [x, y].map(|range| range.at(1.0) - range.at(0.0));
        let values: Vec<f64> = centres(y, ROWS).collect();

        let mut arrows = Vec::new();
        for t in centres(x, COLUMNS) {
            let slopes = self.field.slopes(&self.solved.study.setup, &self.solved.samples, t, &values);
            let defined = values.iter().zip(slopes).filter(|(_, slope)| slope.is_finite());
            arrows.extend(
                defined.map(|(&value, slope)| Arrow { at: [t, value], direction: [1.0, slope * width / height] }),
            );
        }
        Mark::Arrows { arrows, ink: Ink::Muted }
    }

    /// A cycle from the time at which it begins to hold, for as long as the field lasts.
    fn repeated(&self, cycle: &Cycle) -> Vec<Point> {
        let orbit = points(&cycle.orbit.t, &cycle.orbit.series[self.field.variable]);
        let laps = ((self.field.time[1] - orbit[0][0]) / cycle.period).ceil() as usize;
        let lap = |lap: usize| orbit.iter().map(move |&[t, x]| [t + lap as f64 * cycle.period, x]).chain([GAP]);
        (0..laps).flat_map(lap).collect()
    }
}
