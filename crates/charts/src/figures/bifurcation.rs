//! The bifurcation diagram: the equilibria against one parameter, over the range that cycles swing through.

use super::conventions::{CYCLE_INK, chart_title, present_value_line};
use super::cycle_branches::{Branches, SWING_FILL};
use super::orbit_diagram::Dots;
use crate::plot::point::{GAP, heights};
use crate::{Axis, Chart, Dash, Figure, Ink, LegendEntry, LegendSymbol, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::bifurcation::diagram::{Diagram, stretches};
use creel_core::analysis::bifurcation::orbits::Orbit;
use creel_core::analysis::bifurcation::{Kind, Onset, ParameterRange};
use creel_core::analysis::cycles::branches::Stretch;
use creel_core::analysis::cycles::unforced::CycleDiagram;
use creel_core::analysis::stability::Stability;
use creel_core::language::{Model, Symbol};
use creel_core::report::explore as words;
use creel_core::report::noun::Noun;
use creel_core::report::stocks::size_of;
use creel_core::scenario::swept_name;

/// Each kind of equilibrium with its stroke and its name, in the order of drawing, so that stable ones lie on top.
const BRANCHES: [(Stability, Stroke, &str); 3] = [
    (Stability::Unstable, Stroke::thin(Ink::Muted).with(Dash::Dashed), "unstable"),
    (Stability::Marginal, Stroke { ink: Ink::GREEN, width: 2.0, dash: Dash::Dotted }, "undecided"),
    (Stability::Stable, Stroke { ink: Ink::BLUE, width: 2.75, dash: Dash::Solid }, "stable"),
];
const ENVELOPE: Stroke = Stroke::thin(CYCLE_INK);

/// The period gets a chart if fewer than one orbit in this many lacks one.
const ORBITS_PER_IRREGULAR: usize = 8;
/// An envelope is joined to a Hopf point within this fraction of the parameter's range.
const NEAR_HOPF: f64 = 0.05;
/// With no more peaks than this, an orbit's envelope says enough.
const PLAIN_PEAKS: usize = 2;

/// The usual size of the equilibria is judged at this many values of the parameter.
const SIZE_PROBES: u32 = 12;
/// An axis follows a branch to at most this many times that size.
const BRANCH_REACH: f64 = 2.5;
/// Leaves room for the words above the highest point.
const HEADROOM: f64 = 1.06;

pub fn parameter_axis(model: &Model, span: ParameterRange) -> Axis {
    let title = if span.parameter < model.parameters.len() {
        Noun::of(model, Symbol::Parameter(span.parameter)).title()
    } else {
        format!("conserved {}", swept_name(model, span.parameter).plain())
    };
    Axis::new(Range::exact(span.from, span.to), title)
}

pub struct BifurcationDiagram<'a> {
    pub model: &'a Model,
    pub span: ParameterRange,
    pub diagram: &'a Diagram,
    /// What runs swing through.
    pub orbits: &'a [Orbit],
    /// The cycles of an unforced flow that were solved for. They take the place of the runs that follow them.
    pub cycles: &'a CycleDiagram,
    /// An orbit diagram's dots, for each of the model's variables that has some.
    pub dots: &'a [Option<Dots>],
    /// Cycles under seasons, whose range within a period is shaded where they are stable.
    pub seasonal: &'a [Stretch],
    /// The parameter's present value.
    pub now: f64,
}

/// The least and the most of a variable on the orbit at one value of the parameter.
struct Swing {
    value: f64,
    low: f64,
    high: f64,
}

impl BifurcationDiagram<'_> {
    /// A chart for each of these variables or totals of families, and one for the period if there are cycles.
    pub fn figure(&self, variables: &[usize]) -> Figure {
        let is_stacked = variables.len() > 1;
        let mut charts: Vec<Chart> =
            variables.iter().map(|&variable| self.chart(variable, variable == variables[0], is_stacked)).collect();

        let mut legend = Vec::new();
        for (_, stroke, name) in BRANCHES.into_iter().rev() {
            if charts[0].shows(LegendSymbol::Line(stroke)) {
                legend.push(LegendEntry::line(stroke, name));
            }
        }
        legend.extend(self.cycle_branches().legend());
        if self.families().next().is_some() {
            legend.push(LegendEntry::line(ENVELOPE, "range of a run's swings"));
        }
        if variables.iter().any(|&variable| self.stable_under_seasons(variable).next().is_some()) {
            legend
                .push(LegendEntry { symbol: LegendSymbol::Patch(SWING_FILL), meaning: "range within a period".into() });
        }
        if self.dots.iter().any(Option::is_some) {
            legend.push(LegendEntry::line(ENVELOPE.with(Dash::Dotted), "states visited"));
        }

        let irregular = self.orbits.iter().filter(|orbit| orbit.period.is_none()).count();
        if ORBITS_PER_IRREGULAR * irregular < self.orbits.len() || !self.cycles.branches.is_empty() {
            charts.push(self.period_chart());
        }
        Figure { legend, ..Figure::stacked(parameter_axis(self.model, self.span), charts) }
    }

    fn cycle_branches(&self) -> Branches<'_> {
        Branches { diagram: self.cycles, span: self.span }
    }

    fn is_solved(&self, orbit: &Orbit) -> bool {
        orbit.period.is_some_and(|period| self.cycles.has_stable(orbit.value, period))
    }

    /// Each family of orbits at neighbouring values of the parameter, other than those on a branch of cycles.
    fn families(&self) -> impl Iterator<Item = &[Orbit]> {
        let families = self
            .orbits
            .split(|orbit| self.is_solved(orbit))
            .flat_map(|orbits| orbits.chunk_by(|a, b| a.step + 1 == b.step));
        // Beside a branch, a lone run is one that was slow to settle.
        families.filter(|family| family.len() > 1 || self.cycles.branches.is_empty())
    }

    /// A cycle has the range of each variable, which does not give that of a family's total.
    fn stable_under_seasons(&self, variable: usize) -> impl Iterator<Item = &Stretch> + Clone {
        let has_range = variable < self.model.variables.len();
        self.seasonal.iter().filter(move |stretch| has_range && stretch.stability == Stability::Stable)
    }

    fn dots_of(&self, variable: usize) -> Option<&Dots> {
        self.dots.get(variable)?.as_ref()
    }

    fn period_chart(&self) -> Chart {
        let mut periods = Vec::new();
        for family in self.families() {
            periods.extend(family.iter().map(|orbit| [orbit.value, orbit.period.unwrap_or(f64::NAN)]));
            periods.push(GAP);
        }
        // A run in a narrow window of chaos may have a period that would flatten all the branches.
        let of_runs = heights(&periods).filter(|_| self.cycles.branches.is_empty());
        let y = Axis::from_zero(of_runs.chain(self.cycle_branches().period_heights()), "period");
        let mut marks = self.cycle_branches().periods();
        marks.extend([Mark::line(periods, ENVELOPE), present_value_line(self.now, false)]);
        Chart { y, marks }
    }

    fn chart(&self, variable: usize, is_top: bool, is_stacked: bool) -> Chart {
        let size = size_of(self.model, variable);

        let mut marks: Vec<Mark> = self.families().flat_map(|family| self.envelope(family, variable)).collect();
        for Stretch { cycles, .. } in self.stable_under_seasons(variable) {
            let lower = cycles.iter().map(|(value, cycle)| [*value, cycle.min[variable]]);
            let upper = cycles.iter().rev().map(|(value, cycle)| [*value, cycle.max[variable]]);
            marks.push(Mark::Polygon { outline: lower.chain(upper).collect(), ink: SWING_FILL });
        }
        marks.extend(self.cycle_branches().swings(variable));
        marks.push(self.peaks(variable));
        marks.extend(self.dots_of(variable).map(|dots| Mark::Density(dots.density.clone())));
        for (stability, stroke, _) in BRANCHES {
            marks.push(Mark::line(self.branches(stability, &size), stroke));
        }
        for bifurcation in self.diagram.bifurcations.iter().filter(|found| found.stable_above.is_some()) {
            let shape = match bifurcation.kind {
                Kind::Hopf | Kind::Flip | Kind::Torus => Shape::Diamond,
                Kind::Fold | Kind::CycleFold => Shape::Square,
                _ => Shape::Ring,
            };
            let label = if is_top { words::kind(bifurcation.kind) } else { "" };
            marks.push(Mark::marker([bifurcation.value, size(&bifurcation.state)], shape, label));
        }
        marks.extend(self.cycle_branches().markers(variable, is_top));
        marks.push(present_value_line(self.now, is_top));

        let title = chart_title(&Noun::series(self.model, variable), is_stacked);
        let mut chart = Chart { y: Axis::from_zero(self.heights_to_show(variable), title), marks };
        chart.put_shading_underneath();
        chart
    }

    /// The area that a family of orbits sweeps, and its lower and upper edges.
    fn envelope(&self, family: &[Orbit], variable: usize) -> [Mark; 2] {
        let swing = |orbit: &Orbit| {
            let (low, high) = orbit.ranges[variable];
            Swing { value: orbit.value, low, high }
        };
        let mut swings: Vec<Swing> = family.iter().map(swing).collect();
        self.join_to_hopf_points(&mut swings, &size_of(self.model, variable));

        let lower: Vec<Point> = swings.iter().map(|swing| [swing.value, swing.low]).collect();
        let upper: Vec<Point> = swings.iter().rev().map(|swing| [swing.value, swing.high]).collect();
        [
            Mark::Polygon { outline: [&lower[..], &upper].concat(), ink: SWING_FILL },
            Mark::line([&lower[..], &[GAP], &upper].concat(), ENVELOPE),
        ]
    }

    /// Right by a Hopf point a run closes too slowly to count, but a gentle cycle is known to start there.
    fn join_to_hopf_points(&self, swings: &mut Vec<Swing>, size: &dyn Fn(&[f64]) -> f64) {
        for hopf in self.diagram.bifurcations.iter().filter(|found| found.onset == Some(Onset::Gentle)) {
            let Some(stable_above) = hopf.stable_above else { continue };
            let nearest = &swings[if stable_above { swings.len() - 1 } else { 0 }];
            let level = size(&hopf.state);

            let is_near = (nearest.value - hopf.value).abs() < NEAR_HOPF * (self.span.to - self.span.from);
            if is_near && (nearest.low..=nearest.high).contains(&level) {
                swings.push(Swing { value: hopf.value, low: level, high: level });
                swings.sort_by(|a, b| a.value.total_cmp(&b.value));
            }
        }
    }

    /// The peaks of orbits that have several, which show period doubling and chaos.
    fn peaks(&self, variable: usize) -> Mark {
        let mut points = Vec::new();
        let is_dotted = |orbit: &&Orbit| orbit.peaks[variable].len() > PLAIN_PEAKS;
        let solved = self.orbits.iter().filter(|orbit| self.is_solved(orbit));
        for orbit in self.families().flatten().chain(solved).filter(is_dotted) {
            points.extend(orbit.peaks[variable].iter().map(|&peak| [orbit.value, peak]));
        }
        Mark::Dots { points, ink: CYCLE_INK }
    }

    /// All stretches of one stability, as one broken curve.
    fn branches(&self, stability: Stability, size: &dyn Fn(&[f64]) -> f64) -> Vec<Point> {
        let mut points = Vec::new();
        for stretch in self.diagram.branches.iter().flat_map(|branch| stretches(branch)) {
            if stretch[0].stability == stability {
                points.extend(stretch.iter().map(|point| [point.value, size(&point.state)]));
                points.push(GAP);
            }
        }
        points
    }

    /// A branch that runs off to infinity, or an unstable one far from all else, should not flatten the rest.
    fn heights_to_show(&self, variable: usize) -> impl Iterator<Item = f64> {
        let size = size_of(self.model, variable);
        let swings = self.orbits.iter().flat_map(move |orbit| <[f64; 2]>::from(orbit.ranges[variable]));
        let swings = swings.chain(self.dots_of(variable).into_iter().flat_map(|dots| dots.range));
        let cycles = self.stable_under_seasons(variable).flat_map(|stretch| &stretch.cycles);
        let swings = swings.chain(cycles.flat_map(move |(_, cycle)| [cycle.min[variable], cycle.max[variable]]));
        let swings = swings.chain(self.cycle_branches().heights(variable));

        let mut largest_attracting = swings.clone().map(f64::abs).fold(0.0, f64::max);
        let mut largest = 0.0f64;
        for probe in 0..SIZE_PROBES {
            for point in self.diagram.at(self.span.at((f64::from(probe) + 0.5) / f64::from(SIZE_PROBES))) {
                largest = largest.max(size(&point.state).abs());
                if point.stability != Stability::Unstable {
                    largest_attracting = largest_attracting.max(size(&point.state).abs());
                }
            }
        }
        let reach = BRANCH_REACH * if largest_attracting > 0.0 { largest_attracting } else { largest };

        let equilibria =
            self.diagram.branches.iter().flatten().map(move |point| size(&point.state).clamp(-reach, reach));
        equilibria.chain(swings).map(|height| HEADROOM * height)
    }
}
