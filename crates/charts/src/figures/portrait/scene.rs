//! What a phase portrait of any kind shows: runs, a cycle and equilibria. This file finds the ranges that hold them, and
//! turns them into marks through a projection onto the page.

use super::kind::Kind;
use crate::figures::conventions::{compared_stroke, cycle_stroke, stability_shape, step_dots};
use crate::{Dash, Ink, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::cycles;
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::analysis::limit_set::Cycle;
use creel_core::analysis::stability::Stability;
use creel_core::language::Symbol;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::grouping::in_scale;
use creel_core::report::noun::Noun;
use creel_core::report::run::{DRAWING_POINTS, SolvedRun};
use creel_core::solve::Samples;

/// An equilibrium widens the plane to hold it if it is within this many times the run's own reach, or if it is
/// stable within the square of that.
const REACH: f64 = 3.0;
/// Where the vector field is drawn, the axes reach this much further, to show the flow round the outermost points.
const FIELD_MARGIN: f64 = 1.2;

pub const RUN: Stroke = Stroke { ink: Ink::Text, width: 1.75, dash: Dash::Solid };
const OTHER_RUN: Stroke = Stroke { ink: Ink::Muted, width: 1.1, dash: Dash::Solid };
pub const CYCLE: Stroke = cycle_stroke(Stability::Stable);
const JUMPS: Stroke = Stroke::hairline(Ink::Muted);
pub const EVENT_JUMP: Stroke = Stroke::thin(Ink::Muted).with(Dash::Dotted);
/// A run with more samples than this has many laps, which at full width would merge into a blot.
const MANY_SAMPLES: usize = 3 * DRAWING_POINTS / 2;

/// Takes the values of the portrait's variables to a point of the chart.
pub type Projection<'a> = &'a dyn Fn(&[f64]) -> Point;

pub struct Portrait<'a> {
    pub kind: Kind,
    /// The variable on each axis.
    pub axes: &'a [usize],
    pub solved: &'a SolvedRun,
    /// Runs from other starts.
    pub others: &'a [Samples],
    pub compared: &'a ComparedRuns,
    pub equilibria: &'a [Equilibrium],
    /// The cycle that the run goes round, and those that were solved for.
    pub cycle: Option<&'a Cycle>,
    pub cycles: &'a [cycles::Cycle],
    /// While the run is played, the time that it has reached.
    pub until: Option<f64>,
}

/// A compared run whose model has the portrait's variables.
struct Comparable<'a> {
    /// Its place among all the compared runs, which decides its stroke.
    index: usize,
    run: &'a SolvedRun,
    /// Its own series for each axis.
    series: Vec<usize>,
}

impl Portrait<'_> {
    /// The range of each axis.
    pub fn ranges(&self, log: bool) -> Vec<Range> {
        (0..self.axes.len()).map(|axis| self.range(axis, log)).collect()
    }

    fn range(&self, axis: usize, log: bool) -> Range {
        let variable = self.axes[axis];
        let mut values: Vec<f64> = in_scale(self.solved, variable).collect();
        for other in self.comparable_runs() {
            values.extend(in_scale(other.run, other.series[axis]));
        }

        let reach = values.iter().fold(0.0, |reach: f64, value| reach.max(value.abs()));
        let extremes = self.cycles.iter().flat_map(|cycle| [cycle.min[variable], cycle.max[variable]]);
        values.extend(extremes.filter(|value| value.abs() <= REACH * REACH * reach));

        if matches!(self.kind, Kind::PhaseLine | Kind::Cobweb | Kind::PhasePlane) {
            values.extend(self.nearby_equilibria(axis, reach));
            values = values.iter().flat_map(|&value| [value, FIELD_MARGIN * value]).chain([0.0]).collect();
        }

        // Other runs count only by starts outside the range, so that a click does not move the plane under the pointer.
        let fitted = Range::around(values.iter().copied(), log);
        let starts = self.others.iter().map(|other| other.series[variable][0]);
        values.extend(starts.filter(|&start| !(0.0..=1.0).contains(&fitted.fraction(start))));
        Range::around(values.iter().copied(), log)
    }

    /// The places on one axis of the equilibria that it should hold, beside a run that goes as far as `reach`.
    fn nearby_equilibria(&self, axis: usize, reach: f64) -> impl Iterator<Item = f64> {
        let holds_all = matches!(self.kind, Kind::PhaseLine | Kind::Cobweb) || reach == 0.0;
        self.equilibria.iter().filter_map(move |equilibrium| {
            let value = self.coordinates(equilibrium)?[axis];
            let times = if equilibrium.stability() == Stability::Stable { REACH * REACH } else { REACH };
            (holds_all || value.abs() <= reach * times).then_some(value)
        })
    }

    /// An equilibrium's value on each axis, unless one is a running total.
    fn coordinates(&self, equilibrium: &Equilibrium) -> Option<Vec<f64>> {
        let variables = &self.solved.study.compiled.equations().ok()?.variables;
        let value = |axis: &usize| Some(equilibrium.state[variables.iter().position(|variable| variable == axis)?]);
        self.axes.iter().map(value).collect()
    }

    fn comparable_runs(&self) -> Vec<Comparable<'_>> {
        if self.axes.len() <= 1 {
            return Vec::new();
        }
        let model = self.solved.study.model();
        let mut runs = Vec::new();
        for (index, other) in self.compared.runs.iter().enumerate() {
            let series = self.axes.iter().map(|&variable| other.run.series_like(model, Symbol::Variable(variable)));
            if let Some(series) = series.collect() {
                runs.push(Comparable { index, run: &other.run, series });
            }
        }
        runs
    }

    pub(super) fn noun(&self, axis: usize) -> Noun {
        Noun::variable(self.solved.study.model(), self.axes[axis])
    }

    pub(super) fn is_reached(&self, t: f64) -> bool {
        self.until.is_none_or(|until| t <= until)
    }

    /// The runs, the cycle and the equilibria. On a phase line a run shows only as its start and its present place.
    pub(super) fn marks(&self, project: Projection) -> Vec<Mark> {
        let mut marks = Vec::new();
        for other in self.comparable_runs() {
            let points = self.path(&other.run.samples, &other.series, project);
            marks.push(Mark::line(points, compared_stroke(other.index)));
        }
        for other in self.others {
            self.add_run(&mut marks, other, OTHER_RUN, "", project);
        }
        self.add_run(&mut marks, &self.solved.samples, RUN, "start", project);

        if let Some(cycle) = self.cycle.filter(|cycle| cycle.attracting && self.kind != Kind::PhaseLine) {
            marks.push(Mark::line(self.path(&cycle.orbit, self.axes, project), CYCLE));
        }
        for cycle in self.cycles {
            let point = |k: usize| project(&self.axes.iter().map(|&i| cycle.orbit.series[i][k]).collect::<Vec<f64>>());
            marks.push(Mark::line((0..cycle.orbit.t.len()).map(point).collect(), cycle_stroke(cycle.stability())));
        }

        // Where a projection puts several equilibria on one spot, a stable one is drawn last and so on top.
        for stable in [false, true] {
            for equilibrium in self.equilibria.iter().filter(|point| (point.stability() == Stability::Stable) == stable)
            {
                if let Some(coordinates) = self.coordinates(equilibrium) {
                    marks.push(Mark::marker(project(&coordinates), stability_shape(equilibrium.stability()), ""));
                }
            }
        }
        marks
    }

    fn add_run(&self, marks: &mut Vec<Mark>, samples: &Samples, stroke: Stroke, label: &str, project: Projection) {
        let points = self.path(samples, self.axes, project);
        let [start, end] = [points[0], points[points.len() - 1]];
        let [points, jumps] = parted_at_jumps(&points, &samples.t);

        if self.kind != Kind::PhaseLine {
            let width = if samples.t.len() > MANY_SAMPLES { OTHER_RUN.width } else { stroke.width };
            marks.extend((!jumps.is_empty()).then(|| Mark::line(jumps, EVENT_JUMP)));
            marks.extend(self.path_marks(points, Stroke { width, ..stroke }));
        }
        marks.push(Mark::Marker { at: start, shape: Shape::Square, ink: stroke.ink, label: label.into() });
        if self.until.is_some() {
            marks.push(Mark::Marker { at: end, shape: Shape::Square, ink: Ink::ORANGE, label: String::new() });
        }
    }

    /// A model that steps jumps from dot to dot, and a faint line gives their order.
    pub(super) fn path_marks(&self, points: Vec<Point>, stroke: Stroke) -> Vec<Mark> {
        if !self.solved.study.model().is_stepped {
            return vec![Mark::Path { points, stroke }];
        }
        let dots = step_dots(&points, stroke.ink);
        vec![Mark::Path { points, stroke: JUMPS }, dots]
    }

    /// These series as far as the run has been played, and at least their start.
    fn path(&self, samples: &Samples, series: &[usize], project: Projection) -> Vec<Point> {
        let count = samples.t.partition_point(|&t| self.is_reached(t)).max(1);
        let mut coordinates = vec![0.0; series.len()];
        let point = |sample: usize| {
            for (value, &series) in coordinates.iter_mut().zip(series) {
                *value = samples.series[series][sample];
            }
            project(&coordinates)
        };
        (0..count).map(point).collect()
    }
}

/// A path with a gap at each event's jump, where two samples have one time, and those jumps with gaps between them.
fn parted_at_jumps(points: &[Point], times: &[f64]) -> [Vec<Point>; 2] {
    const GAP: Point = [f64::NAN; 2];
    let mut flow = vec![points[0]];
    let mut jumps = Vec::new();
    for (ends, times) in points.windows(2).zip(times.windows(2)) {
        if times[0] == times[1] {
            flow.push(GAP);
            jumps.extend([ends[0], ends[1], GAP]);
        }
        flow.push(ends[1]);
    }
    [flow, jumps]
}
