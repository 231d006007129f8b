//! What a fishery yields where it settles on a cycle: the mean over one period, and the range through which it swings.

use super::account::account_nodes;
use super::{Fishery, Lack};
use crate::analysis::bifurcation::diagram::{Diagram, DiagramPoint};
use crate::analysis::bifurcation::{Kind, ParameterRange};
use crate::analysis::cycles::unforced::{CycleBifurcation, CycleDiagram, LooseEnd, cycles_near, follow_cycles};
use crate::analysis::dynamics::{Dynamics, Equations};
use crate::analysis::stability::Stability;
use crate::analysis::tracker::Tracker;
use crate::language::Model;
use crate::numerics::golden_section;
use serde::{Deserialize, Serialize};

/// The full searches for equilibria along the effort. Only their Hopf points are wanted.
const SEARCHES: usize = 7;
/// Without a Hopf point, cycles are looked for only if, at one of this many efforts, the equilibria with most
/// populations are all unstable.
const PROBES: u32 = 16;
/// Golden sections that find the top of a parabola to eight figures.
const SECTIONS: usize = 40;
/// A mean has to be this share above a steady catch to count as more, since the two meet at a Hopf point.
const CLEARLY_MORE: f64 = 1e-4;

/// A quantity over one period.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Swing {
    pub min: f64,
    pub mean: f64,
    pub max: f64,
}

/// A stable cycle at one effort.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MeanPoint {
    pub effort: f64,
    pub period: f64,
    pub catch: Swing,
    pub rent: Swing,
    /// Each variable of the state.
    pub stocks: Vec<Swing>,
}

impl MeanPoint {
    /// From each series of a model whose last two formulas are the catch and the rent.
    fn new(equations: &Equations, effort: f64, period: f64, [min, mean, max]: [&[f64]; 3]) -> MeanPoint {
        let swing = |k: usize| Swing { min: min[k], mean: mean[k], max: max[k] };
        let stocks = equations.variables.iter().map(|&k| swing(k)).collect();
        MeanPoint { effort, period, catch: swing(mean.len() - 2), rent: swing(mean.len() - 1), stocks }
    }

    pub fn yields_more_than(&self, steady_catch: f64) -> bool {
        self.catch.mean > (1.0 + CLEARLY_MORE) * steady_catch
    }
}

/// The stable cycles as one fleet's effort goes from zero to a limit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct MeanCurves {
    /// Each is unbroken.
    pub stretches: Vec<Vec<MeanPoint>>,
    /// The cycle with the largest mean catch.
    pub best: Option<MeanPoint>,
    /// Where a stable cycle ends with a population at zero.
    pub collapses: Vec<CycleBifurcation>,
    pub loose_ends: Vec<LooseEnd>,
}

impl MeanCurves {
    /// For a flow that nothing forces. The other fleets keep their present efforts.
    pub async fn unforced(fishery: &Fishery, fleet: usize, to: f64) -> Result<MeanCurves, Lack> {
        let mut model = fishery.model.clone();
        let [catch, revenue, cost] = account_nodes(&mut model, None);
        let rent = model.graph.sub(revenue, cost);
        model.add_formula("catch", catch);
        model.add_formula("rent", rent);

        let Ok(equations) = Equations::new(&model) else { return Ok(MeanCurves::default()) };
        if model.is_stepped || (equations.size() == 1 && !equations.is_delayed(&fishery.setup)) {
            return Ok(MeanCurves::default());
        }
        let dynamics = Dynamics::new(&equations, &fishery.setup);
        let range = ParameterRange { parameter: fishery.fleets[fleet], from: 0.0, to };
        let steady = Diagram::new(&mut Tracker::new(dynamics.clone()), range, SEARCHES).await;
        let is_steady_at = |probe: u32| {
            let effort = range.at((f64::from(probe) + 0.5) / f64::from(PROBES));
            let present = |point: &DiagramPoint| point.state.iter().filter(|&&x| x != 0.0).count();
            let fullest =
                steady.at(effort).max_by_key(|point| (present(point), point.stability != Stability::Unstable));
            fullest.is_none_or(|point| point.stability != Stability::Unstable)
        };
        if (0..PROBES).all(is_steady_at) && steady.bifurcations.iter().all(|point| point.kind != Kind::Hopf) {
            return Ok(MeanCurves::default());
        }

        let found = follow_cycles(&model, &dynamics, range, &steady.bifurcations).await.map_err(|_| Lack::TooLarge)?;
        let mut curves = MeanCurves { loose_ends: found.loose_ends.clone(), ..MeanCurves::default() };
        let is_a_collapse = |end: &&CycleBifurcation| {
            matches!(end.kind, Kind::Homoclinic | Kind::Collapse)
                && end.stable_above.is_some()
                && !end.populations.is_empty()
        };
        curves.collapses.extend(found.bifurcations.iter().filter(is_a_collapse).cloned());
        for stretch in found.stretches().filter(|stretch| stretch[0].stability == Stability::Stable) {
            let points = stretch.iter().map(|point| {
                let all = &point.extremes;
                MeanPoint::new(&equations, point.value, point.period(), [&all.min, &all.mean, &all.max])
            });
            curves.stretches.push(points.filter(|point| point.rent.mean.is_finite()).collect());
        }
        curves.stretches.retain(|stretch| stretch.len() > 1);
        curves.best = curves.find_best(&model, dynamics, range.parameter, &found).await;
        Ok(curves)
    }

    /// The best of the points, or the cycle at the top of the parabola through it and its neighbours.
    async fn find_best(
        &self,
        model: &Model,
        mut dynamics: Dynamics<'_>,
        effort: usize,
        found: &CycleDiagram,
    ) -> Option<MeanPoint> {
        let more_catch = |a: &MeanPoint, b: &MeanPoint| a.catch.mean.total_cmp(&b.catch.mean);
        let places = self.stretches.iter().flat_map(|stretch| (0..stretch.len()).map(move |k| (stretch, k)));
        let (stretch, k) = places.max_by(|(a, i), (b, j)| more_catch(&a[*i], &b[*j]))?;
        let mut candidates = vec![stretch[k].clone()];

        if let Some([before, top, after]) = k.checked_sub(1).and_then(|first| stretch.get(first..first + 3)) {
            let slope = |a: &MeanPoint, b: &MeanPoint| (b.catch.mean - a.catch.mean) / (b.effort - a.effort);
            let bend = (slope(top, after) - slope(before, top)) / (after.effort - before.effort);
            let parabola = |x: f64| (x - before.effort) * (slope(before, top) + bend * (x - top.effort));
            let value = golden_section(before.effort, after.effort, SECTIONS, parabola);

            dynamics.set_parameter(effort, value);
            let cycles = cycles_near(model, &dynamics, &found.orbits_at(value)).await.ok()?.cycles;
            let stable = cycles.iter().filter(|cycle| cycle.stability() == Stability::Stable);
            candidates
                .extend(stable.map(|c| MeanPoint::new(dynamics.equations, value, c.period, [&c.min, &c.mean, &c.max])));
        }
        candidates.into_iter().max_by(more_catch)
    }
}
