//! Branches of cycles on a bifurcation diagram, by the top and the bottom of their swings and by their period, and the
//! cycles at one value of the parameter.

use super::conventions::{CYCLE_INK, cycle_stroke};
use crate::plot::point::{GAP, points};
use crate::{Axis, Figure, Ink, LegendEntry, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::bifurcation::{Kind, ParameterRange};
use creel_core::analysis::cycles::Cycle;
use creel_core::analysis::cycles::unforced::{CycleDiagram, CyclePoint};
use creel_core::analysis::stability::Stability;
use creel_core::language::Model;
use creel_core::report::equilibria::variables;
use creel_core::report::explore as words;

/// The palest tint of the cycles' hue.
pub const SWING_FILL: Ink = Ink::Tint(9);
/// In the order of drawing, so that stable ones lie on top.
const STABILITIES: [(Stability, &str); 3] = [
    (Stability::Unstable, "unstable cycle"),
    (Stability::Marginal, "undecided cycle"),
    (Stability::Stable, "stable cycle"),
];
const BRANCH_WIDTH: f64 = 2.0;
/// A chord that covers less than this share of the range is all but upright. It may be on its way to infinity, and so
/// has no say in an axis's range.
const UPRIGHT: f64 = 1e-3;
/// The period's axis goes this much further, to show it rising at a homoclinic loop.
const PERIOD_HEADROOM: f64 = 1.3;

fn branch_stroke(stability: Stability) -> Stroke {
    let stroke = cycle_stroke(stability);
    Stroke { width: stroke.width.min(BRANCH_WIDTH), ..stroke }
}

/// Entries for the cycles of each stability that a figure has.
pub fn legend(
    stabilities: impl Iterator<Item = Stability> + Clone,
    stroke: fn(Stability) -> Stroke,
) -> Vec<LegendEntry> {
    let shown = STABILITIES.into_iter().rev().filter(|(wanted, _)| stabilities.clone().any(|found| found == *wanted));
    shown.map(|(stability, name)| LegendEntry::line(stroke(stability), name)).collect()
}

#[derive(Clone, Copy)]
pub struct Branches<'a> {
    pub diagram: &'a CycleDiagram,
    pub span: ParameterRange,
}

impl<'a> Branches<'a> {
    pub fn legend(self) -> Vec<LegendEntry> {
        legend(
            self.diagram.branches.iter().flat_map(|branch| &branch[..branch.len() - 1]).map(|point| point.stability),
            branch_stroke,
        )
    }

    /// A broken curve for each stability, through the heights that a point has.
    fn curves<const N: usize>(self, heights: impl Fn(&CyclePoint) -> [f64; N]) -> Vec<Mark> {
        let curve = |(stability, _): (Stability, &str)| {
            let mut points = Vec::new();
            for stretch in self.diagram.stretches().filter(|stretch| stretch[0].stability == stability) {
                for edge in 0..N {
                    points.extend(stretch.iter().map(|point| [point.value, heights(point)[edge]]).chain([GAP]));
                }
            }
            Mark::line(points, branch_stroke(stability))
        };
        STABILITIES.map(curve).to_vec()
    }

    /// The area that the stable cycles sweep, and the edges of all.
    pub fn swings(self, variable: usize) -> Vec<Mark> {
        let range = |point: &CyclePoint| [point.extremes.min[variable], point.extremes.max[variable]];
        let area = |stretch: &[CyclePoint]| {
            let edge = |k: usize| stretch.iter().map(move |point| [point.value, range(point)[k]]);
            Mark::Polygon { outline: edge(0).chain(edge(1).rev()).collect(), ink: SWING_FILL }
        };
        let stable = self.diagram.stretches().filter(|stretch| stretch[0].stability == Stability::Stable);
        stable.map(area).chain(self.curves(range)).collect()
    }

    /// The bifurcations, at the top of their swings. Only the first of each kind is named, and only if `is_named`.
    pub fn markers(self, variable: usize, is_named: bool) -> Vec<Mark> {
        let mut named = Vec::new();
        let mut marks = Vec::new();
        // The many changes of cycles that are unstable anyway would crowd out the rest.
        let shown =
            self.diagram.bifurcations.iter().filter(|one| one.stable_above.is_some() || one.kind == Kind::Homoclinic);
        for bifurcation in shown {
            let shape = match bifurcation.kind {
                Kind::Flip | Kind::Torus => Shape::Diamond,
                Kind::CycleFold => Shape::Square,
                Kind::Homoclinic | Kind::Collapse => Shape::Cross,
                _ => Shape::Ring,
            };
            let label = if is_named && !named.contains(&bifurcation.kind) { words::kind(bifurcation.kind) } else { "" };
            named.push(bifurcation.kind);
            let at = [bifurcation.point.value, bifurcation.point.extremes.max[variable]];
            marks.push(Mark::Marker { at, shape, ink: CYCLE_INK, label: label.to_owned() });
        }
        marks
    }

    pub fn periods(self) -> Vec<Mark> {
        self.curves(|point| [point.period()])
    }

    /// The points that an axis has to hold.
    fn spread(self) -> impl Iterator<Item = &'a CyclePoint> + Clone {
        let chords = self.diagram.branches.iter().flat_map(|branch| branch.windows(2));
        chords.filter(move |pair| (pair[1].value - pair[0].value).abs() > UPRIGHT * self.span.width()).flatten()
    }

    pub fn heights(self, variable: usize) -> impl Iterator<Item = f64> + Clone {
        let ends = self.diagram.bifurcations.iter().map(|bifurcation| &bifurcation.point);
        self.spread().chain(ends).flat_map(move |point| [point.extremes.min[variable], point.extremes.max[variable]])
    }

    pub fn period_heights(self) -> impl Iterator<Item = f64> {
        self.spread().map(|point| PERIOD_HEADROOM * point.period())
    }
}

/// Some cycles in the plane of the first two variables, or for one variable over one period.
pub fn orbits(model: &Model, cycles: &[Cycle]) -> Figure {
    let variables = variables(model);
    let axis = |k: usize| {
        let index = variables[k].index;
        let extremes = cycles.iter().flat_map(|cycle| [cycle.min[index], cycle.max[index]]);
        Axis::new(Range::around(extremes, false), variables[k].noun.title())
    };
    let path = |cycle: &Cycle| -> Vec<Point> {
        let series = |k: usize| &cycle.orbit.series[variables[k].index];
        if variables.len() > 1 { points(series(0), series(1)) } else { points(&cycle.orbit.t, series(0)) }
    };

    let marks = cycles
        .iter()
        .map(|cycle| Mark::Path { points: path(cycle), stroke: cycle_stroke(cycle.stability()) })
        .collect();
    let longest = cycles.iter().map(|cycle| cycle.period).fold(0.0, f64::max);
    let figure = match variables.len() {
        _ if cycles.is_empty() => return Figure::default(),
        1 => Figure::new(Axis::time([0.0, longest]), axis(0), marks),
        _ => Figure::new(axis(0), axis(1), marks),
    };
    Figure { legend: legend(cycles.iter().map(Cycle::stability), cycle_stroke), ..figure }
}
