//! The bifurcation diagram and the chart of sensitivities.

use crate::{Axis, Chart, Dash, Figure, Ink, LegendSymbol, Mark, Point, Range, Shape, Stroke};
use creel_core::analysis::bifurcation::diagram::{Diagram, stretches};
use creel_core::analysis::bifurcation::orbits::Orbit;
use creel_core::analysis::bifurcation::{Kind, Onset, ParameterRange};
use creel_core::analysis::explore::sensitivity::Sensitivity;
use creel_core::analysis::stability::Stability;
use creel_core::exchange::csv::{Cells, Column};
use creel_core::language::{Model, Symbol};
use creel_core::report::explore as words;
use creel_core::report::noun::Noun;

const CYCLE: Ink = Ink::Series(3);
const MOST_BARS: usize = 12;
/// The kinds of equilibrium, in the order in which they are drawn.
const BRANCHES: [(Stability, Stroke, &str); 3] = [
    (Stability::Unstable, Stroke { ink: Ink::Muted, width: 1.25, dash: Dash::Dashed }, "unstable"),
    (Stability::Marginal, Stroke { ink: Ink::Series(1), width: 2.0, dash: Dash::Dotted }, "undecided"),
    (Stability::Stable, Stroke { ink: Ink::Series(0), width: 2.75, dash: Dash::Solid }, "stable"),
];

pub fn parameter_axis(model: &Model, span: ParameterRange) -> Axis {
    Axis::new(Range::exact(span.from, span.to), Noun::of(model, Symbol::Parameter(span.parameter)).title())
}

pub struct BifurcationDiagram<'a> {
    pub model: &'a Model,
    pub span: ParameterRange,
    pub diagram: &'a Diagram,
    pub orbits: &'a [Orbit],
    pub now: f64,
}

impl BifurcationDiagram<'_> {
    /// A chart for each of these variables, and one for the period if there are cycles.
    pub fn figure(&self, variables: &[usize]) -> Figure {
        let mut charts: Vec<Chart> =
            variables.iter().map(|&i| self.chart(i, i == variables[0], variables.len() > 1)).collect();
        let has = |test: &dyn Fn(&Mark) -> bool| charts[0].marks.iter().any(test);
        let drawn = BRANCHES.iter().filter(|(_, wanted, _)| {
            has(&|mark| matches!(mark, Mark::Curve { stroke, points, .. } if stroke == wanted && !points.is_empty()))
        });
        let mut legend: Vec<(LegendSymbol, String)> =
            drawn.rev().map(|(_, stroke, words)| (LegendSymbol::Line(*stroke), (*words).to_owned())).collect();
        legend.extend(
            (!self.orbits.is_empty())
                .then(|| (LegendSymbol::Line(Stroke::bold(CYCLE).thin()), "range of the swings".to_owned())),
        );
        let periods: Vec<Point> = self
            .runs()
            .flat_map(|run| {
                run.iter().map(|orbit| [orbit.value, orbit.period.unwrap_or(f64::NAN)]).chain([[f64::NAN; 2]])
            })
            .collect();
        if 8 * self.orbits.iter().filter(|orbit| orbit.period.is_none()).count() < self.orbits.len() {
            let y = Axis::from_zero(periods.iter().map(|point| point[1]), "period");
            charts.push(Chart {
                y,
                marks: vec![
                    Mark::line(periods, Stroke::bold(CYCLE)),
                    Mark::VerticalLine { at: self.now, label: " ".into() },
                ],
            });
        }
        Figure { legend, ..Figure::stacked(parameter_axis(self.model, self.span), charts) }
    }

    /// The orbits at neighbouring values.
    fn runs(&self) -> impl Iterator<Item = &[Orbit]> {
        self.orbits.chunk_by(|a, b| a.step + 1 == b.step)
    }

    fn chart(&self, variable: usize, is_first: bool, is_short: bool) -> Chart {
        let place = self.model.variables[..variable].iter().filter(|other| !other.running_total).count();
        let mut marks = Vec::new();
        for run in self.runs() {
            let mut edges: Vec<(f64, (f64, f64))> =
                run.iter().map(|orbit| (orbit.value, orbit.ranges[variable])).collect();
            // Right by a Hopf point a run closes too slowly to count, but a gentle cycle is known to start there.
            for hopf in self
                .diagram
                .bifurcations
                .iter()
                .filter(|change| change.onset == Some(Onset::Gentle) && change.stable_above.is_some())
            {
                let (end, x) = (if hopf.stable_above == Some(true) { edges.len() - 1 } else { 0 }, hopf.state[place]);
                if (edges[end].0 - hopf.value).abs() < 0.05 * (self.span.to - self.span.from)
                    && (edges[end].1.0..=edges[end].1.1).contains(&x)
                {
                    edges.push((hopf.value, (x, x)));
                    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
                }
            }
            let outline: Vec<Point> = edges
                .iter()
                .map(|&(value, (low, _))| [value, low])
                .chain(edges.iter().rev().map(|&(value, (_, high))| [value, high]))
                .collect();
            let rim = [&outline[..edges.len()], &[[f64::NAN; 2]], &outline[edges.len()..]].concat();
            marks.extend([Mark::Area { outline, ink: Ink::Tint(9) }, Mark::line(rim, Stroke::bold(CYCLE).thin())]);
        }
        let several = self.orbits.iter().filter(|orbit| orbit.peaks[variable].len() > 2);
        marks.push(Mark::Dots {
            points: several.flat_map(|orbit| orbit.peaks[variable].iter().map(|&peak| [orbit.value, peak])).collect(),
            ink: CYCLE,
        });
        for (stability, stroke, _) in BRANCHES {
            let pieces = self
                .diagram
                .branches
                .iter()
                .flat_map(|branch| stretches(branch))
                .filter(|piece| piece[0].stability == stability);
            marks.push(Mark::line(
                pieces
                    .flat_map(|piece| piece.iter().map(|stop| [stop.value, stop.state[place]]).chain([[f64::NAN; 2]]))
                    .collect(),
                stroke,
            ));
        }
        for change in self.diagram.bifurcations.iter().filter(|change| change.stable_above.is_some()) {
            let shape = match change.kind {
                Kind::Hopf => Shape::Diamond,
                Kind::Fold => Shape::Square,
                _ => Shape::Ring,
            };
            marks.push(Mark::spot(
                [change.value, change.state[place]],
                shape,
                if is_first { words::kind(change.kind) } else { "" },
            ));
        }
        marks.push(Mark::VerticalLine { at: self.now, label: if is_first { "now" } else { " " }.into() });
        let noun = Noun::variable(self.model, variable);
        Chart {
            y: Axis::from_zero(
                self.heights(variable, place),
                if is_short && noun.bare().len() > 12 { noun.symbol } else { noun.bare().to_owned() },
            ),
            marks,
        }
    }

    /// A branch that runs off to infinity, or an unstable one far from all else, should not flatten the rest.
    fn heights(&self, variable: usize, place: usize) -> impl Iterator<Item = f64> {
        let at = |k: u32| self.diagram.at(self.span.at((f64::from(k) + 0.5) / 12.0));
        let swings = self.orbits.iter().flat_map(move |orbit| <[f64; 2]>::from(orbit.ranges[variable]));
        let largest = |stable: bool| {
            (0..12)
                .flat_map(at)
                .filter(|stop| !stable || stop.stability != Stability::Unstable)
                .map(|stop| stop.state[place].abs())
                .fold(0.0, f64::max)
        };
        let usual = swings.clone().map(f64::abs).fold(largest(true), f64::max);
        let reach = 2.5 * if usual > 0.0 { usual } else { largest(false) };
        self.diagram
            .branches
            .iter()
            .flatten()
            .map(move |stop| stop.state[place].clamp(-reach, reach))
            .chain(swings)
            .map(|height| 1.06 * height)
    }
}

pub fn sensitivity(model: &Model, found: &Sensitivity) -> Figure {
    let shown: Vec<(String, f64)> = found
        .ranked
        .iter()
        .take(MOST_BARS)
        .rev()
        .map(|&(index, slope)| (model.parameters[index].name.plain(), slope))
        .collect();
    if shown.is_empty() {
        return Figure::default();
    }
    let bar = |(row, (_, slope)): (u32, &(String, f64))| {
        let [low, high] = [-0.33, 0.33].map(|side| f64::from(row) + side);
        Mark::Area {
            outline: vec![[0.0, low], [*slope, low], [*slope, high], [0.0, high]],
            ink: Ink::Series(if *slope > 0.0 { 0 } else { 2 }),
        }
    };
    let marks = (0..).zip(&shown).map(bar).chain([Mark::VerticalLine { at: 0.0, label: String::new() }]).collect();
    let y = Axis {
        names: shown.iter().map(|(name, _)| name.clone()).collect(),
        ..Axis::new(Range::exact(-0.6, shown.len() as f64 - 0.4), "")
    };
    let names = Cells::Words(found.ranked.iter().map(|&(index, _)| model.parameters[index].name.plain()).collect());
    let numbers = vec![
        Column { heading: "parameter".into(), cells: names },
        Column::numbers("elasticity", found.ranked.iter().map(|pair| pair.1)),
    ];
    Figure {
        numbers,
        ..Figure::new(Axis::from_zero(shown.iter().map(|pair| pair.1), "% change, for a rise of 1%"), y, marks)
    }
}
