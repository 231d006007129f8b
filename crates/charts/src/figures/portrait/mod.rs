//! Phase portraits: a line for one variable, a plane for two, and a box that can be turned for three.

mod camera;
mod vector_field;

pub use camera::DEFAULT_TURN;

use super::time_series::compared;
use crate::{Axis, Dash, Figure, Ink, LegendSymbol, Mark, Point, Range, Shape, Stroke, height_at};
use camera::Camera;
use creel_core::analysis::equilibria::Equilibrium;
use creel_core::analysis::limit_set::Cycle;
use creel_core::analysis::stability::Stability;
use creel_core::exchange::csv::Column;
use creel_core::language::Symbol;
use creel_core::report::compared::ComparedRuns;
use creel_core::report::grouping::in_scale;
use creel_core::report::noun::Noun;
use creel_core::report::run::SolvedRun;
use creel_core::scenario::Study;
use creel_core::solve::Samples;
use vector_field::{Plane, SEPARATRIX, nullcline_stroke};

/// An equilibrium widens the plane to hold it if it is within this many times the run's own reach, or if it is
/// stable within the square of that.
const REACH: f64 = 3.0;

pub const RUN: Stroke = Stroke { ink: Ink::Text, width: 1.75, dash: Dash::Solid };
pub const OTHER_RUN: Stroke = Stroke { ink: Ink::Muted, width: 1.1, dash: Dash::Solid };
pub const CYCLE: Stroke = Stroke { ink: Ink::Series(3), width: 3.0, dash: Dash::Solid };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One variable's rate against its value.
    PhaseLine,
    /// One variable against its own past.
    DelayPlot,
    /// Two variables whose rates depend on nothing else, so that the flow can be drawn.
    PhasePlane,
    /// Two of the variables.
    Projection,
    PhaseSpace,
}

/// The variables on the axes: those asked for, or else the first that are not running totals.
pub fn axes(study: &Study) -> Vec<usize> {
    let model = study.model();
    let index = |name: &String| if let Some(Symbol::Variable(index)) = model.find(name) { Some(index) } else { None };
    let asked: Vec<usize> = study.scenario.axes.iter().filter_map(index).collect();
    let moving: Vec<usize> = (0..model.variables.len()).filter(|&i| !model.variables[i].running_total).collect();
    match moving.len() {
        _ if !asked.is_empty() => asked,
        1 if study.compiled.equations().is_ok() => moving,
        0 | 1 => (0..model.variables.len()).take(2).collect(),
        2 | 3 => moving,
        _ => moving[..2].to_vec(),
    }
}

/// `None` if there is nothing to draw.
pub fn kind(study: &Study, axes: &[usize]) -> Option<Kind> {
    let equations = study
        .compiled
        .equations()
        .ok()
        .filter(|equations| equations.size() == axes.len() && axes.iter().all(|i| equations.variables.contains(i)));
    let delayed = equations.map(|equations| equations.lags.iter().any(|input| study.setup.delays[input.lag] > 0.0));
    match (axes.len(), delayed) {
        (1, Some(false)) => Some(Kind::PhaseLine),
        (1, Some(true)) => Some(Kind::DelayPlot),
        (2, Some(false)) => Some(Kind::PhasePlane),
        (2, _) => Some(Kind::Projection),
        (3, _) => Some(Kind::PhaseSpace),
        _ => None,
    }
}

pub fn shape(stability: Stability) -> Shape {
    match stability {
        Stability::Stable => Shape::Dot,
        Stability::Unstable => Shape::Ring,
        Stability::Marginal => Shape::Diamond,
    }
}

pub struct Portrait<'a> {
    pub kind: Kind,
    pub axes: &'a [usize],
    pub solved: &'a SolvedRun,
    pub others: &'a [Samples],
    pub compared: &'a ComparedRuns,
    pub equilibria: &'a [Equilibrium],
    pub cycle: Option<&'a Cycle>,
    /// While the run is played, the time that it has reached.
    pub until: Option<f64>,
}

impl Portrait<'_> {
    /// An equilibrium's place, unless an axis is a running total.
    fn place(&self, point: &Equilibrium) -> Option<Vec<f64>> {
        let equations = self.solved.study.compiled.equations().ok()?;
        self.axes
            .iter()
            .map(|axis| equations.variables.iter().position(|i| i == axis).map(|k| point.state[k]))
            .collect()
    }

    /// Extra runs only count by their starts, so that a click does not move the plane under the pointer.
    pub fn ranges(&self, log: bool) -> Vec<Range> {
        let shows_the_flow = matches!(self.kind, Kind::PhaseLine | Kind::PhasePlane);
        let range = |(k, &i): (usize, &usize)| {
            let mut values: Vec<f64> = in_scale(self.solved, i).collect();
            values.extend(self.compared_axes().flat_map(|(_, other, axes)| in_scale(other, axes[k])));
            if shows_the_flow {
                let reach = values.iter().fold(0.0, |reach: f64, value| reach.max(value.abs()));
                let places = self
                    .equilibria
                    .iter()
                    .filter_map(|point| Some((self.place(point)?[k], point.stability() == Stability::Stable)));
                let is_near =
                    |&(x, stable): &(f64, bool)| x.abs() <= reach * if stable { REACH * REACH } else { REACH };
                values.extend(
                    places
                        .filter(|place| is_near(place) || self.kind == Kind::PhaseLine || reach == 0.0)
                        .map(|(x, _)| x),
                );
                values = values.iter().flat_map(|&value| [value, 1.2 * value]).chain([0.0]).collect();
            }
            let fitted = Range::around(values.iter().copied(), log);
            let outside = self
                .others
                .iter()
                .map(|other| other.series[i][0])
                .filter(|&start| !(0.0..=1.0).contains(&fitted.fraction(start)));
            Range::around(values.iter().copied().chain(outside), log)
        };
        self.axes.iter().enumerate().map(range).collect()
    }

    /// Each compared run that has these axes, with its place among the runs and its own series for them.
    fn compared_axes(&self) -> impl Iterator<Item = (usize, &SolvedRun, Vec<usize>)> {
        let same = |other: &SolvedRun| {
            self.axes
                .iter()
                .map(|&i| other.series_like(self.solved.study.model(), Symbol::Variable(i)))
                .collect::<Option<_>>()
        };
        self.compared
            .runs
            .iter()
            .enumerate()
            .filter_map(move |(run, (other, _))| Some((run, other, same(other)?)))
            .filter(|_| self.axes.len() > 1)
    }

    pub fn figure(&self, ranges: &[Range], turn: [f64; 2]) -> Figure {
        let figure = self.unkeyed(ranges, turn);
        Figure { legend: self.key(&figure.charts[0].marks), ..figure }
    }

    fn key(&self, marks: &[Mark]) -> Vec<(LegendSymbol, String)> {
        let symbol = |i: usize| Noun::variable(self.solved.study.model(), i).symbol;
        let spots =
            [(Stability::Stable, "stable"), (Stability::Unstable, "unstable"), (Stability::Marginal, "undecided")];
        let mut legend: Vec<(LegendSymbol, String)> =
            spots.map(|(stability, words)| (LegendSymbol::Marker(shape(stability)), words.to_owned())).to_vec();
        legend.extend(
            self.axes
                .iter()
                .take(2)
                .enumerate()
                .map(|(k, &i)| (LegendSymbol::Line(nullcline_stroke(i, k)), format!("{}′ = 0", symbol(i)))),
        );
        legend.extend([
            (LegendSymbol::Line(SEPARATRIX), "separatrix".into()),
            (LegendSymbol::Line(CYCLE), "limit cycle".into()),
        ]);
        legend.extend(
            self.compared
                .runs
                .iter()
                .enumerate()
                .map(|(run, (_, label))| (LegendSymbol::Line(compared(run, None)), label.clone())),
        );
        legend.retain(|(sample, _)| {
            marks.iter().any(|mark| match mark {
                Mark::Curve { stroke, points, .. } | Mark::Path { stroke, points } => {
                    *sample == LegendSymbol::Line(*stroke) && !points.is_empty()
                }
                Mark::Marker { shape, at, .. } => *sample == LegendSymbol::Marker(*shape) && at[0].is_finite(),
                _ => false,
            })
        });
        legend
    }

    fn unkeyed(&self, ranges: &[Range], turn: [f64; 2]) -> Figure {
        let study = &self.solved.study;
        let axis = |k: usize| Axis::new(ranges[k], Noun::variable(study.model(), self.axes[k]).title());
        let flat = |place: &[f64]| [place[0], place[1]];
        match self.kind {
            Kind::PhaseLine => self.line(axis(0)),
            Kind::DelayPlot => self.echo(axis(0)),
            Kind::Projection => Figure::new(axis(0), axis(1), self.marks(&flat, true)),
            Kind::PhasePlane => {
                Figure::new(axis(0), axis(1), [self.flow([ranges[0], ranges[1]]), self.marks(&flat, true)].concat())
            }
            Kind::PhaseSpace => {
                let camera = Camera::new([ranges[0], ranges[1], ranges[2]], turn);
                let symbols = [0, 1, 2].map(|k| Noun::variable(study.model(), self.axes[k]).symbol);
                let samples = &self.solved.samples;
                let stocks = (0..3).map(|k| Column::numbers(axis(k).title, samples.series[self.axes[k]].clone()));
                let numbers = [Column::numbers("time, t", samples.t.clone())].into_iter().chain(stocks).collect();
                Figure { numbers, ..camera.figure(&symbols, self.marks(&|place| camera.project(place), true)) }
            }
        }
    }

    fn flow(&self, ranges: [Range; 2]) -> Vec<Mark> {
        let Ok(dynamics) = self.solved.study.dynamics() else { return Vec::new() };
        let mut plane = Plane { dynamics, swapped: self.axes[0] > self.axes[1], ranges };
        let mut marks = vec![plane.arrows()];
        marks.extend(self.equilibria.iter().take(12).flat_map(|point| plane.separatrices(point)).collect::<Vec<_>>());
        marks.extend(
            plane
                .nullclines()
                .into_iter()
                .zip(0..)
                .map(|(points, k)| Mark::line(points, nullcline_stroke(self.axes[k], k))),
        );
        marks
    }

    /// The runs, the cycle and the equilibria, through a projection.
    fn marks(&self, project: &dyn Fn(&[f64]) -> Point, with_paths: bool) -> Vec<Mark> {
        let path_of = |samples: &Samples, axes: &[usize]| -> Vec<Point> {
            let mut place = vec![0.0; self.axes.len()];
            let point = |k: usize| {
                place.iter_mut().zip(axes).for_each(|(value, &i)| *value = samples.series[i][k]);
                project(&place)
            };
            (0..samples.t.partition_point(|&t| self.until.is_none_or(|until| t <= until)).max(1)).map(point).collect()
        };
        let path = |samples: &Samples| path_of(samples, self.axes);
        let mut marks: Vec<Mark> = self
            .compared_axes()
            .map(|(run, other, axes)| Mark::line(path_of(&other.samples, &axes), compared(run, None)))
            .collect();
        for (samples, stroke, label) in
            self.others.iter().map(|other| (other, OTHER_RUN, "")).chain([(&self.solved.samples, RUN, "start")])
        {
            let points = path(samples);
            let start = Mark::Marker { at: points[0], shape: Shape::Square, ink: stroke.ink, label: label.into() };
            let head = self.until.map(|_| Mark::Marker {
                at: points[points.len() - 1],
                shape: Shape::Square,
                ink: Ink::Series(2),
                label: String::new(),
            });
            // Many laps at full width would run together into a blot.
            let width = if samples.t.len() > 3 * creel_core::report::run::DRAWING_POINTS / 2 {
                stroke.width.min(1.1)
            } else {
                stroke.width
            };
            marks.extend(
                with_paths
                    .then_some(Mark::Path { points, stroke: Stroke { width, ..stroke } })
                    .into_iter()
                    .chain([start])
                    .chain(head),
            );
        }
        marks.extend(self.cycle.filter(|cycle| cycle.attracting && with_paths).map(|cycle| Mark::Curve {
            points: path(&cycle.orbit),
            stroke: CYCLE,
            label: None,
        }));
        // Where several equilibria fall on one spot of a shadow, a stable one is drawn last and so on top.
        let mut spots: Vec<_> = self
            .equilibria
            .iter()
            .filter_map(|point| Some((point.stability(), project(&self.place(point)?))))
            .collect();
        spots.sort_by_key(|(stability, _)| *stability == Stability::Stable);
        marks.extend(spots.into_iter().map(|(stability, at)| Mark::Marker {
            at,
            shape: shape(stability),
            ink: Ink::Text,
            label: String::new(),
        }));
        marks
    }

    fn line(&self, x: Axis) -> Figure {
        let mut dynamics = self.solved.study.dynamics().ok();
        let mut rate =
            |value: f64| dynamics.as_mut().map_or(f64::NAN, |dynamics| dynamics.residuals(&[value]).output(0));
        let curve: Vec<Point> =
            (0..=400).map(|k| x.range.at(f64::from(k) / 400.0)).map(|value| [value, rate(value)]).collect();
        // The steep fall beyond the last equilibrium should not flatten the hump before it.
        let highest = curve.iter().fold(0.0, |highest: f64, point| highest.max(point[1]));
        let heights = curve
            .iter()
            .map(|point| if highest > 0.0 { point[1].max((-1.5 * highest).min(curve[0][1])) } else { point[1] });
        let symbol = Noun::variable(self.solved.study.model(), self.axes[0]).symbol;
        let y = Axis::new(
            Range::around(heights.chain([0.0]).flat_map(|height| [height, -0.15 * height]), false),
            format!("rate of change, d{symbol}/dt"),
        );
        let places = (0..12).map(|k| x.range.at((f64::from(k) + 0.5) / 12.0));
        let arrows = places
            .map(|value| (value, rate(value)))
            .filter(|(_, rate)| rate.abs() > 0.0)
            .map(|(value, rate)| [[value, 0.0], [rate.signum(), 0.0]]);
        let mut marks = vec![
            Mark::Arrows { arrows: arrows.collect(), ink: Ink::Text },
            Mark::Curve { points: curve, stroke: Stroke::series(self.axes[0]), label: None },
        ];
        marks.extend(self.marks(&|place| [place[0], 0.0], false));
        Figure::new(x, y, marks)
    }

    fn echo(&self, x: Axis) -> Figure {
        let (samples, delay) =
            (&self.solved.samples, self.solved.study.setup.delays.iter().copied().fold(0.0, f64::max));
        let curve: Vec<Point> =
            samples.t.iter().zip(&samples.series[self.axes[0]]).map(|(&t, &value)| [t, value]).collect();
        let points = curve
            .iter()
            .take_while(|point| self.until.is_none_or(|until| point[0] <= until))
            .filter_map(|&[t, value]| Some([value, height_at(&curve, t - delay)?]))
            .collect();
        let symbol = Noun::variable(self.solved.study.model(), self.axes[0]).symbol;
        let y = Axis::new(x.range, format!("{symbol}(t − {})", creel_core::text::trimmed(delay, 4)));
        let spots = self.equilibria.iter().map(|point| Mark::Marker {
            at: [point.state[0]; 2],
            shape: shape(point.stability()),
            ink: Ink::Text,
            label: String::new(),
        });
        Figure::new(x, y, [Mark::Path { points, stroke: RUN }].into_iter().chain(spots).collect())
    }
}
