//! The portraits of a single variable: a phase line under the graph of its rate, a cobweb if it steps, or with a
//! delay a delay plot.

use super::scene::{Portrait, RUN};
use crate::figures::conventions::stability_shape;
use crate::plot::mark::Arrow;
use crate::plot::point::{heights, points};
use crate::{Axis, Dash, Figure, Ink, Mark, Point, Range, Shape, Stroke, height_at};
use creel_core::text::trimmed;

/// The steps in the graph of the rate, about one for each pixel or two.
const CURVE_STEPS: u32 = 400;
const ARROWS: u32 = 12;
/// The axis follows the rate down to this many times its peak, so that the steep fall beyond the last equilibrium does
/// not flatten the hump before it.
const FALL_REACH: f64 = 1.5;
/// It also shows this fraction of the rate's size beyond zero, which keeps the phase line off the edge.
const BEYOND_ZERO: f64 = 0.15;
const DIAGONAL: Stroke = Stroke::thin(Ink::Muted).with(Dash::Dashed);
const WEB: Stroke = Stroke::hairline(Ink::Text);
const DELAY_FIGURES: usize = 4;

pub fn phase_line(portrait: &Portrait, x: Axis) -> Figure {
    let mut dynamics = portrait.solved.study.dynamics().ok();
    let mut graph_point = |fraction: f64| {
        let value = x.range.at(fraction);
        [value, dynamics.as_mut().map_or(f64::NAN, |dynamics| dynamics.residuals(&[value]).output(0))]
    };
    let graph: Vec<Point> =
        (0..=CURVE_STEPS).map(|step| graph_point(f64::from(step) / f64::from(CURVE_STEPS))).collect();

    let mut arrows = Vec::new();
    for step in 0..ARROWS {
        let [value, rate] = graph_point((f64::from(step) + 0.5) / f64::from(ARROWS));
        if rate.abs() > 0.0 {
            arrows.push(Arrow { at: [value, 0.0], direction: [rate.signum(), 0.0] });
        }
    }

    let y = Axis::new(rate_range(&graph), format!("rate of change, d{}/dt", portrait.noun(0).symbol));
    let mut marks = vec![Mark::Arrows { arrows, ink: Ink::Text }, Mark::line(graph, Stroke::series(portrait.axes[0]))];
    marks.extend(portrait.marks(&|coordinates| [coordinates[0], 0.0]));
    Figure::new(x, y, marks)
}

fn rate_range(graph: &[Point]) -> Range {
    let peak = heights(graph).fold(0.0, f64::max);
    let lowest = (-FALL_REACH * peak).min(graph[0][1]);
    let shown = heights(graph).map(|rate| if peak > 0.0 { rate.max(lowest) } else { rate });
    Range::around(shown.chain([0.0]).flat_map(|rate| [rate, -BEYOND_ZERO * rate]), false)
}

/// The graph of the next value and the diagonal, with the run as a staircase between them.
pub fn cobweb(portrait: &Portrait, x: Axis) -> Figure {
    let study = &portrait.solved.study;
    let variable = portrait.axes[0];
    let least = if study.model().variables[variable].population { 0.0 } else { f64::MIN };
    let mut dynamics = study.dynamics().ok();
    let graph_point = |step: u32| {
        let value = x.range.at(f64::from(step) / f64::from(CURVE_STEPS));
        let change = dynamics.as_mut().map_or(f64::NAN, |dynamics| dynamics.residuals(&[value]).output(0));
        [value, (value + change).clamp(least, f64::MAX)]
    };
    let graph: Vec<Point> = (0..=CURVE_STEPS).map(graph_point).collect();

    let samples = &portrait.solved.samples;
    let fixed = portrait.equilibria.iter().map(|point| (point.state[0], stability_shape(point.stability())));
    let cobweb = Cobweb {
        variable,
        graph,
        values: &samples.series[variable][..samples.t.partition_point(|&t| portrait.is_reached(t)).max(1)],
        fixed_points: fixed.collect(),
        is_played: portrait.until.is_some(),
    };
    cobweb.figure(x, format!("next value, {}(t + 1)", portrait.noun(0).symbol))
}

/// The cobweb of any map of one variable.
pub struct Cobweb<'a> {
    pub variable: usize,
    pub graph: Vec<Point>,
    /// Those of the run so far.
    pub values: &'a [f64],
    pub fixed_points: Vec<(f64, Shape)>,
    pub is_played: bool,
}

impl Cobweb<'_> {
    /// `next` is the title of the vertical axis.
    pub fn figure(self, x: Axis, next: String) -> Figure {
        let diagonal = [0.0, 1.0].map(|fraction| [x.range.at(fraction); 2]);
        let mut web = Vec::from_iter(self.values.first().map(|&start| [start; 2]));
        web.extend(self.values.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1]; 2]]));
        let [start, end] = [web.first().copied(), web.last().copied().filter(|_| self.is_played)];

        let mut marks = vec![
            Mark::line(diagonal.to_vec(), DIAGONAL),
            Mark::line(self.graph, Stroke::series(self.variable)),
            Mark::Path { points: web, stroke: WEB },
        ];
        marks.extend(start.map(|at| Mark::marker(at, Shape::Square, "start")));
        marks.extend(self.fixed_points.into_iter().map(|(value, shape)| Mark::marker([value; 2], shape, "")));
        marks.extend(end.map(|at| Mark::Marker { at, shape: Shape::Square, ink: Ink::ORANGE, label: String::new() }));

        let y = Axis::new(x.range, next);
        Figure::new(x, y, marks)
    }
}

/// The variable one delay ago against its present value. With several delays, the longest is taken, or the
/// last one written that varies.
pub fn delay_plot(portrait: &Portrait, x: Axis) -> Figure {
    let solved = portrait.solved;
    let delays = &solved.study.setup.delays;
    let longest = delays.iter().flatten().copied().fold(0.0, f64::max);
    let varying = delays.iter().rposition(Option::is_none).and_then(|lag| solved.samples.delays.get(lag));
    let delay = |sample: usize| varying.map_or(longest, |lengths| lengths[sample]);
    let history = points(&solved.samples.t, &solved.samples.series[portrait.axes[0]]);

    let played = history.iter().take_while(|&&[t, _]| portrait.is_reached(t));
    let points =
        played.enumerate().filter_map(|(k, &[t, value])| Some([value, height_at(&history, t - delay(k))?])).collect();
    let mut marks = portrait.path_marks(points, RUN);
    for equilibrium in portrait.equilibria {
        marks.push(Mark::marker([equilibrium.state[0]; 2], stability_shape(equilibrium.stability()), ""));
    }

    let length = if varying.is_some() { "delay".to_owned() } else { trimmed(longest, DELAY_FIGURES) };
    let y = Axis::new(x.range, format!("{}(t − {length})", portrait.noun(0).symbol));
    Figure::new(x, y, marks)
}
