//! Every branch of cycles that can be reached over the range of one parameter.
//!
//! Branches start at the Hopf points of the equilibria, and at the flips of stable cycles. Runs at a few values then
//! look for cycles that lie on none of them, such as those of a branch that is born outside the range.

use super::births::{Birth, at_flip, at_hopf, without_swing};
use super::branch::{End, Leg, follow};
use super::points::{CycleBifurcation, CycleDiagram, CyclePoint, LooseEnd, Reason};
use super::runs::Collection;
use crate::analysis::bifurcation::{Bifurcation, Kind, Onset, ParameterRange};
use crate::analysis::collocation::{Accuracy, Field, Limitation, Problem, Tapes};
use crate::analysis::dynamics::Dynamics;
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::numerics::arclength::CurvePoint;
use crate::task;

/// The work for a whole diagram, in operations: a few seconds' worth.
const BUDGET: u64 = 3_000_000_000;
/// The cycles of twice the period are not followed from a flip after this much work, or if they would need more than
/// this many intervals. They are the dearest, and the least to be seen.
const BUDGET_FOR_FLIPS: u64 = 500_000_000;
const MOST_DOUBLED_INTERVALS: usize = 220;
/// More branches than this could not be told apart in a plot.
const MOST_BRANCHES: usize = 16;
/// A cascade is followed to eight times the first period. The next flips would lie within a pixel.
const DOUBLINGS: usize = 3;
/// Where runs look for more cycles, as shares of the range. They are off the round numbers, at which models tend to be
/// singular.
const SEARCHED: [f64; 6] = [0.511, 0.983, 0.043, 0.757, 0.243, 0.381];
/// A branch that merges does so at a bifurcation within this share of the range, and this share of its period.
const NEAR_END: f64 = 0.02;
/// Two reports of a bifurcation are one within this share of the range.
const SAME_VALUE: f64 = 1e-5;

/// `equilibria` are the bifurcations of the equilibria over the same range.
pub async fn follow_cycles(
    model: &Model,
    dynamics: &Dynamics<'_>,
    range: ParameterRange,
    equilibria: &[Bifurcation],
) -> Result<CycleDiagram, Limitation> {
    let tapes = Tapes::new(model, dynamics.equations)?;
    let mut problem = Problem::new(Field::new(dynamics.clone(), &tapes), Some(range), BUDGET);
    let mut builder = Builder::new(&mut problem, range, equilibria, DOUBLINGS);
    builder.add_from_hopf_points().await;

    for (done, share) in SEARCHED.into_iter().enumerate() {
        task::progress((done + SEARCHED.len()) as f64 / (2 * SEARCHED.len()) as f64).await;
        let mut found = Collection::new(range.at(share));
        found.add_from_runs(builder.problem, model, false).await;
        for cycle in found.cycles {
            builder.add_through(&cycle).await;
        }
    }
    Ok(builder.finish())
}

pub struct Builder<'p, 'a> {
    problem: &'p mut Problem<'a>,
    range: ParameterRange,
    equilibria: &'p [Bifurcation],
    doublings: usize,
    diagram: CycleDiagram,
    /// The Hopf points that no branch has reached, by their places among `equilibria`. The next to try is last.
    hopf_points: Vec<usize>,
    /// The flips that no branch has left yet, each with the number of doublings that led to it.
    flips: Vec<(CyclePoint, usize)>,
}

impl<'p, 'a> Builder<'p, 'a> {
    pub fn new(
        problem: &'p mut Problem<'a>,
        range: ParameterRange,
        equilibria: &'p [Bifurcation],
        doublings: usize,
    ) -> Self {
        let is_hopf = |&k: &usize| equilibria[k].kind == Kind::Hopf && !equilibria[k].held;
        let mut hopf_points: Vec<usize> = (0..equilibria.len()).rev().filter(is_hopf).collect();
        hopf_points.sort_by_key(|&k| equilibria[k].stable_above.is_some());
        Builder {
            problem,
            range,
            equilibria,
            doublings,
            diagram: CycleDiagram::default(),
            hopf_points,
            flips: Vec::new(),
        }
    }

    pub fn finish(mut self) -> CycleDiagram {
        self.diagram.bifurcations.sort_by(|a, b| a.point.value.total_cmp(&b.point.value));
        self.diagram
    }

    /// Says whether there is room and time for another branch, and notes a loose end at this cycle if not.
    fn can_start(&mut self, value: f64, period: f64) -> bool {
        let can = self.diagram.branches.len() < MOST_BRANCHES && !self.problem.is_spent();
        if !can {
            self.diagram.loose_ends.push(LooseEnd { value, period, reason: Reason::Budget });
        }
        can
    }

    pub async fn add_from_hopf_points(&mut self) {
        let count = self.hopf_points.len();
        while let Some(index) = self.hopf_points.pop() {
            task::progress((count - self.hopf_points.len()) as f64 / (2 * (count + 1)) as f64).await;
            let hopf = &self.equilibria[index];
            let Some(birth) = at_hopf(self.problem, hopf) else { continue };
            if let Some(stability) = self.add_from(birth, 0).await {
                self.note_onset(index, stability);
            }
        }
        self.add_from_flips().await;
    }

    /// A small cycle is stable only if it takes over from an equilibrium that was.
    fn note_onset(&mut self, hopf: usize, stability: Stability) {
        if self.equilibria[hopf].stable_above.is_some() && stability != Stability::Marginal {
            self.diagram.onsets.push((hopf, if stability == Stability::Stable { Onset::Gentle } else { Onset::Jump }));
        }
    }

    async fn add_from_flips(&mut self) {
        while !self.flips.is_empty()
            && self.problem.work() < BUDGET_FOR_FLIPS
            && self.diagram.branches.len() < MOST_BRANCHES
        {
            let (flip, doublings) = self.flips.remove(0);
            // The longer cycle may have been met first, and followed back to here.
            let range = self.range;
            let ends: Vec<&CyclePoint> =
                self.diagram.branches.iter().flat_map(|branch| [&branch[0], &branch[branch.len() - 1]]).collect();
            let series = &self.problem.field.dynamics.equations.variables;
            let doubled = CyclePoint { orbit: flip.orbit.doubled(), ..flip.clone() };
            if !ends
                .into_iter()
                .any(|end| is_next_to(range, end, flip.value, doubled.period()) && doubled.is_like(end, series))
            {
                let birth = at_flip(self.problem, &flip);
                self.add_from(birth, doublings + 1).await;
            }
        }
    }

    /// Gives the stability with which the branch sets out.
    async fn add_from(&mut self, Birth { mut point, first }: Birth, doublings: usize) -> Option<Stability> {
        let (value, period) = (point.value, point.period());
        if !self.can_start(value, period) {
            return None;
        }
        let Some(first) = first else {
            self.diagram.loose_ends.push(LooseEnd { value, period, reason: Reason::NoConvergence });
            return None;
        };
        if !(0.0..=1.0).contains(&Problem::share(&first.point)) {
            return None;
        }

        let leg = follow(self.problem, first, self.equilibria).await;
        let points = self.take(leg, doublings);
        let stability = points.first()?.stability;
        point.stability = stability;
        self.diagram.branches.push([point].into_iter().chain(points).collect());
        Some(stability)
    }

    /// Adds the branch through a cycle, in both directions, unless it is known.
    async fn add_through(&mut self, cycle: &CyclePoint) {
        let series = &self.problem.field.dynamics.equations.variables;
        if self.diagram.branches.iter().any(|branch| cycle.is_on(branch, series))
            || !self.can_start(cycle.value, cycle.period())
        {
            return;
        }

        let mut branch: Vec<CyclePoint> = Vec::new();
        for sign in [-1.0, 1.0] {
            let Some(start) = self.problem.solve(&cycle.orbit, cycle.value, Accuracy::Branch).await else { break };
            let direction: Vec<f64> = start.tangent.iter().map(|part| sign * part).collect();
            let leg = follow(self.problem, CurvePoint::new(start.point, &direction), self.equilibria).await;
            let is_closed = leg.end == End::Closed;
            let mut points = self.take(leg, 0);
            if sign < 0.0 {
                reverse(&mut points);
            } else {
                branch.pop();
            }
            branch.extend(points);
            if is_closed {
                break;
            }
        }
        if branch.len() > 1 {
            self.diagram.branches.push(branch);
        }
        self.add_from_flips().await;
    }

    /// Notes a leg's bifurcations and its end, and gives the points to draw.
    fn take(&mut self, Leg { mut points, bifurcations, end }: Leg, doublings: usize) -> Vec<CyclePoint> {
        for bifurcation in bifurcations {
            self.add_bifurcation(bifurcation, doublings);
        }

        let last = &points[points.len() - 1];
        match end {
            End::Loose(Reason::Family) => {
                self.diagram.loose_ends.push(LooseEnd::at(&points[0], Reason::Family));
                points.clear();
            }
            End::Loose(reason) => self.diagram.loose_ends.push(LooseEnd::at(last, reason)),
            End::Merges => {
                let merged = self.merge(last);
                points.extend(merged);
            }
            End::Edge | End::Closed | End::Bifurcation => {}
        }
        points
    }

    fn add_bifurcation(&mut self, new: CycleBifurcation, doublings: usize) {
        let series = &self.problem.field.dynamics.equations.variables;
        let is_same = |known: &&mut CycleBifurcation| {
            let is_an_invasion = new.kind == Kind::CycleBranch && !new.populations.is_empty();
            known.kind == new.kind
                && (known.point.value - new.point.value).abs() < SAME_VALUE * self.range.width()
                && (is_an_invasion || new.kind == Kind::Homoclinic || known.point.is_same(&new.point, series))
        };
        match self.diagram.bifurcations.iter_mut().find(is_same) {
            Some(known) if known.stable_above.is_none() => *known = new,
            Some(_) => {}
            None => {
                if new.kind == Kind::Flip
                    && new.stable_above.is_some()
                    && doublings < self.doublings
                    && 2 * new.point.orbit.profile.intervals() <= MOST_DOUBLED_INTERVALS
                {
                    self.flips.push((new.point.clone(), doublings));
                }
                self.diagram.bifurcations.push(new);
            }
        }
    }

    /// The Hopf point or the flip into which a branch shrinks after its last point. No other need start there.
    fn merge(&mut self, last: &CyclePoint) -> Option<CyclePoint> {
        let range = self.range;
        let is_near = |value: f64, period: f64| is_next_to(range, last, value, period);
        let mut flips = self.diagram.bifurcations.iter().filter(|known| known.kind == Kind::Flip);
        if let Some(flip) = flips.find(|flip| is_near(flip.point.value, 2.0 * flip.point.period())) {
            self.flips.retain(|(waiting, _)| waiting.value != flip.point.value);
            let orbit = flip.point.orbit.doubled();
            return (orbit.coordinates == last.orbit.coordinates).then(|| CyclePoint { orbit, ..flip.point.clone() });
        }

        let series = &self.problem.field.dynamics.equations.variables;
        let surrounds = |state: &[f64]| {
            let (min, max) = (&last.extremes.min, &last.extremes.max);
            series.iter().zip(state).all(|(&k, &x)| {
                (x - (min[k] + max[k]) / 2.0).abs() <= max[k] - min[k] + NEAR_END * x.abs() + f64::EPSILON
            })
        };
        let is_it = |&k: &usize| {
            let hopf = &self.equilibria[k];
            let period = std::f64::consts::TAU / hopf.omega.unwrap_or(f64::NAN);
            hopf.kind == Kind::Hopf && is_near(hopf.value, period) && surrounds(&hopf.state)
        };
        let gap = |k: usize| (self.equilibria[k].value - last.value).abs();
        let index = (0..self.equilibria.len()).filter(is_it).min_by(|&a, &b| gap(a).total_cmp(&gap(b)))?;
        self.hopf_points.retain(|&waiting| waiting != index);
        self.note_onset(index, last.stability);
        without_swing(self.problem, &self.equilibria[index], Some(&last.orbit))
    }
}

/// Whether the end of a branch is next to a bifurcation that has this value and gives this period.
fn is_next_to(range: ParameterRange, end: &CyclePoint, value: f64, period: f64) -> bool {
    (value - end.value).abs() < NEAR_END * range.width() && (period / end.period() - 1.0).abs() < NEAR_END
}

/// Turns a stretch of a branch round. Each point's stability is that of the way on from it.
fn reverse(points: &mut [CyclePoint]) {
    points.reverse();
    for k in 1..points.len() {
        points[k - 1].stability = points[k].stability;
    }
}
