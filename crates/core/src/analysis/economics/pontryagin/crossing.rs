//! Whether it pays to take a stock past a threshold that cuts the catch without stopping it.
//!
//! The rent drops there, so the threshold is a local optimum. The best steady state beyond it is found by moving the
//! stock on in small steps, each a solution of the conditions. That state is better if the interest on the stock that
//! was taken, at its shadow price, makes up for the lower rent. For one stock whose catch is in proportion to effort
//! this is exact, since the best path is then the most rapid approach (Clark 1990, chapter 2).

use super::{Conditions, NO_LOSS, SAME_BRANCH};
use crate::analysis::economics::threshold::REACHED;

/// The steps are this share of the stock's size, at which the trapezium rule gives its value to about four figures.
const STRIDE: f64 = 0.01;
/// They are halved at an obstacle down to this share, which is near enough for a threshold to count as reached.
const SHORTEST_STRIDE: f64 = REACHED / 4.0;
/// Enough to cross the stock's whole size twice.
const MOST_STRIDES: usize = 200;
/// The most thresholds in a row, as a `floor` makes.
const MOST_CROSSINGS: usize = 50;

/// A solution beyond a threshold, and the value of the stock that was taken on the way there.
struct Beyond<'a> {
    conditions: Conditions<'a>,
    proceeds: f64,
}

impl<'a> Conditions<'a> {
    /// Says whether it ends on an optimum, which it does not if there is more to gain but no steady state to go to.
    pub(super) fn cross_while_it_pays(&mut self) -> bool {
        for _ in 0..MOST_CROSSINGS {
            let Some(mut beyond) = self.just_across() else { return true };
            let has_settled = beyond.settle();

            let [here, there] = [&mut *self, &mut beyond.conditions].map(|at| at.optimum().point.total().of(at.goal));
            if there + self.discount * beyond.proceeds <= here + NO_LOSS * self.flow_scale {
                return true;
            }
            if !has_settled {
                return false;
            }
            *self = beyond.conditions;
        }
        false
    }

    /// `None` if the state is at no threshold, or no efforts could keep it on the other side.
    fn just_across(&self) -> Option<Beyond<'a>> {
        let mut conditions = Conditions { constraint: Some(self.constraint.as_ref()?.opposite()), ..self.clone() };
        conditions.solve_as_constrained().then_some(Beyond { conditions, proceeds: 0.0 })
    }

    /// Each variable's shadow price, where it has one, and else zero.
    fn prices(&self, state: &[f64]) -> Vec<f64> {
        let assets = self.layout.split(&self.unknowns).assets;
        (0..state.len()).map(|i| if assets[i] == 0.0 { 0.0 } else { assets[i] / self.amount(i, state) }).collect()
    }
}

impl<'a> Beyond<'a> {
    /// Moves on for as long as that gains, and says whether it ends on a solution: a free one, or at the next threshold.
    fn settle(&mut self) -> bool {
        if !self.conditions.is_pulled_away() {
            return true;
        }

        let mut stride = STRIDE;
        for _ in 0..MOST_STRIDES {
            if stride < SHORTEST_STRIDE || !self.conditions.is_pulled_away() {
                break;
            }
            let mut next = self.conditions.clone();
            let state = next.state();
            next.constraint = next.constraint.map(|constraint| constraint.beyond(&state, stride));
            let is_allowed = next.state().iter().enumerate().all(|(i, &x)| x >= 0.0 || !next.is_nonnegative(i));
            if !(is_allowed && next.solve_as_constrained() && self.move_to(next)) {
                stride /= 2.0;
            }
        }

        let mut last = self.conditions.clone();
        let is_blocked = last.is_pulled_away();
        if !(is_blocked && last.look_for_threshold()) {
            last.constraint = None;
        }
        last.solve() && last.distance(&self.conditions.unknowns) < SAME_BRANCH && self.move_to(last)
    }

    /// Takes another solution in place of this one, unless a threshold lies between them.
    fn move_to(&mut self, mut next: Conditions<'a>) -> bool {
        let from = self.conditions.state();
        if next.has_crossed_from(&from) {
            return false;
        }

        let to = next.state();
        let [before, after] = [self.conditions.prices(&from), next.prices(&to)];
        self.proceeds += (0..to.len()).map(|i| (from[i] - to[i]) * (before[i] + after[i]) / 2.0).sum::<f64>();
        self.conditions = next;
        true
    }
}
