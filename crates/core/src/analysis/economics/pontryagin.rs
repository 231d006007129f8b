//! Steady states that meet Pontryagin's conditions (Clark 1990, chapter 4).
//!
//! With H = G + Σ λᵢfᵢ, they are f = 0, ∂H/∂x = δλ, and for each fleet ∂H/∂E = 0 or else E = 0. A slope by a delayed
//! value counts with the weight exp(−δτ). The unknown for a population is μ = λx, its whole worth, which stays finite
//! as it dies out.

use super::{Goal, OperatingPoint, YieldSurface};
use crate::analysis::tracker::Uninvadable;
use crate::expression::Evaluator;
use crate::numerics::{Domain, forward_differences, newton};
use serde::{Deserialize, Serialize};

/// A population is evaluated at no less than this share of its size, so that its rate per head has a value.
const TRACE: f64 = 1e-60;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Optimum {
    pub discount: f64,
    pub point: OperatingPoint,
    /// What one more unit of each variable is worth. An absent population has no price.
    pub shadow_prices: Vec<Option<f64>>,
    /// For each fleet, the tax on a unit of catch at which it would just break even here. One that needs no
    /// tax to stay in port has none.
    pub taxes: Vec<Option<f64>>,
}

#[derive(Clone)]
pub struct Conditions<'a> {
    surface: YieldSurface<'a>,
    slopes: Evaluator<f64>,
    goal: Goal,
    pub discount: f64,
    /// The state, the efforts, and μ.
    unknowns: Vec<f64>,
    domains: Vec<Domain>,
    /// Which populations and efforts are held at zero.
    held: Vec<bool>,
    /// The fastest rate per head, and the flow of money or catch.
    pace: f64,
    flow: f64,
}

impl<'a> Conditions<'a> {
    /// The solution with no discount next to a summit, if there is one.
    pub fn near(surface: &YieldSurface<'a>, goal: Goal, summit: &OperatingPoint) -> Option<Self> {
        let (mut surface, n) = (surface.clone(), summit.state.len());
        surface.set(&summit.efforts);
        let (sizes, linear) =
            (surface.sizes(&summit.state), surface.tracker.dynamics.linearisation(&summit.state).undelayed());
        let pace = (0..n * n).map(|k| (linear[k / n][k % n] * sizes[k % n] / sizes[k / n]).abs()).fold(0.0, f64::max);
        let total = summit.total();
        let flow = if goal == Goal::Catch { total.catch.abs() } else { total.revenue.abs() + total.cost.abs() };
        let [pace, flow] = [pace, flow].map(|size| if size.is_normal() { size } else { 1.0 });
        // At a fold the rates per head are flat, and the run's own span gives the pace.
        let pace = pace.max(1.0 / surface.fishery.setup.span());
        let efforts = summit.efforts.iter().zip(&surface.scales);
        let efforts =
            efforts.map(|(&effort, &scale)| if 0.0 < effort && effort < 1e-4 * scale { effort } else { scale });
        let scales = sizes.iter().copied().chain(efforts).chain(vec![flow / pace; n]);
        let mut conditions = Conditions {
            slopes: Evaluator::new(&surface.ledger.slopes, |input| surface.fishery.setup.get(input)),
            domains: scales.map(|scale| Domain { nonnegative: false, scale }).collect(),
            unknowns: [summit.state.clone(), summit.efforts.clone(), vec![0.0; n]].concat(),
            held: Vec::new(),
            discount: 0.0,
            surface,
            goal,
            pace,
            flow,
        };
        let gains = conditions.gains(&conditions.unknowns.clone());
        // A population at the very brink is not held: that it only just fails to grow is a condition on the efforts.
        let is_held =
            |k: usize| conditions.is_bounded(k) && conditions.unknowns[k] == 0.0 && (k >= n || gains[k] < -1e-6);
        conditions.held = (0..n + summit.efforts.len()).map(is_held).collect();
        conditions.newton(conditions.held.len());
        conditions.solve().then_some(())?;
        // The search cannot place an effort that adds next to nothing to the total.
        let (point, height) = (conditions.optimum().point, total.of(goal));
        let is_as_good = point.stable == summit.stable && point.total().of(goal) >= height - 1e-12 * height.abs();
        let distance = conditions.distance(&[summit.state.clone(), summit.efforts.clone()].concat());
        (distance < if is_as_good { 0.1 } else { 1e-3 }).then_some(conditions)
    }

    fn size(&self) -> usize {
        self.surface.ledger.equations.size()
    }

    fn is_bounded(&self, k: usize) -> bool {
        self.surface.ledger.equations.nonnegative.get(k).is_none_or(|&is| is)
    }

    fn distance(&self, other: &[f64]) -> f64 {
        let gap = |k: usize| (self.unknowns[k] - other[k]).abs() / other[k].abs().max(self.domains[k].scale);
        (0..self.held.len()).map(gap).fold(0.0, f64::max)
    }

    /// Each rate per head, each ∂H/∂E, and each x(∂H/∂x − δλ), all without units.
    fn gains(&mut self, unknowns: &[f64]) -> Vec<f64> {
        let (n, lags) = (self.size(), &self.surface.fishery.model.lags);
        let (state, rest) = unknowns.split_at(n);
        let (efforts, worths) = rest.split_at(rest.len() - n);
        let least = |i: usize| if self.is_bounded(i) { TRACE * self.domains[i].scale } else { 0.0 };
        let state: Vec<f64> = (0..n).map(|i| if state[i].abs() < least(i) { least(i) } else { state[i] }).collect();
        let heads: Vec<f64> =
            (0..n).map(|i| if self.is_bounded(i) { state[i] } else { self.domains[i].scale }).collect();
        self.surface.set(efforts);
        let (setup, equations) = (&self.surface.tracker.dynamics.setup, &self.surface.ledger.equations);
        let values = self.slopes.call_with(&state, &setup.parameters);
        let slope = |column: usize| {
            let at = (n + 2) * (column + 1);
            let indirect =
                (0..n).filter(|&i| worths[i] != 0.0).map(|i| worths[i] / heads[i] * values.output(at + 2 + i));
            values.output(at + self.goal as usize) + indirect.sum::<f64>()
        };
        let per_head = |i: usize| values.output(2 + i) / heads[i];
        let adjoint = |j: usize| {
            let delayed = (0..lags.len()).filter(|&k| lags[k].variable == equations.variables[j]);
            let slope =
                slope(j) + delayed.map(|k| (-self.discount * setup.delays[k]).exp() * slope(n + k)).sum::<f64>();
            heads[j] * slope - worths[j] * (self.discount + if equations.nonnegative[j] { per_head(j) } else { 0.0 })
        };
        let by_effort = (0..efforts.len()).map(|k| slope(n + lags.len() + k) * self.domains[n + k].scale / self.flow);
        (0..n).map(|i| per_head(i) / self.pace).chain(by_effort).chain((0..n).map(|j| adjoint(j) / self.flow)).collect()
    }

    fn residuals(&mut self, unknowns: &[f64]) -> Vec<f64> {
        let (gains, first_worth) = (self.gains(unknowns), self.held.len());
        let residual =
            |k: usize| if self.held[k % first_worth] { unknowns[k] / self.domains[k].scale } else { gains[k] };
        (0..gains.len()).map(residual).collect()
    }

    /// Newton's method in the unknowns from `first` on.
    fn newton(&mut self, first: usize) {
        let (mut all, domains) = (self.unknowns.clone(), self.domains[first..].to_vec());
        let free: Vec<usize> = (first..all.len()).filter(|&k| !self.held[k % self.held.len()]).collect();
        (first..all.len()).filter(|k| !free.contains(k)).for_each(|k| all[k] = 0.0);
        let rows: Vec<usize> = (0..all.len()).filter(|&k| !self.held[k % self.held.len()]).collect();
        let domains: Vec<Domain> = free.iter().map(|&k| domains[k - first]).collect();
        let mut moving: Vec<f64> = free.iter().map(|&k| all[k]).collect();
        newton(&mut moving, &domains, 16, &mut |moving| {
            forward_differences(moving, &domains, &mut |moving| {
                free.iter().zip(moving).for_each(|(&k, &value)| all[k] = value);
                let gains = self.gains(&all);
                rows.iter().map(|&k| gains[k]).collect()
            })
        });
        free.iter().zip(moving).for_each(|(&k, value)| all[k] = value);
        self.unknowns = all;
    }

    /// Solves, holding what would go negative and freeing what would gain by it, until nothing changes.
    fn solve(&mut self) -> bool {
        for _ in 0..2 * self.held.len() {
            self.newton(0);
            let unknowns = self.unknowns.clone();
            if !self.residuals(&unknowns).iter().all(|residual| residual.abs() <= 1e-9) {
                return false;
            }
            let gains = self.gains(&unknowns);
            let is_wrong = |k: &usize| {
                if self.held[*k] {
                    gains[*k] > 1e-9
                } else {
                    self.is_bounded(*k) && unknowns[*k] < -1e-10 * self.domains[*k].scale
                }
            };
            match (0..self.held.len()).find(is_wrong) {
                Some(k) => self.held[k] ^= true,
                None => return true,
            }
        }
        false
    }

    /// Follows the solution to a higher discount rate, in steps short enough to stay on its branch.
    pub fn raise_to(&mut self, discount: f64) -> bool {
        let mut step = discount - self.discount;
        for _ in 0..400 {
            if self.discount >= discount || step < 1e-9 * self.pace {
                break;
            }
            let before = (self.discount, self.unknowns.clone(), self.held.clone());
            self.discount = (self.discount + step).min(discount);
            if self.solve() && self.distance(&before.1) < 0.1 {
                step *= 2.0;
            } else {
                step = (self.discount - before.0) / 3.0;
                (self.discount, self.unknowns, self.held) = before;
            }
        }
        self.discount >= discount - 1e-9 * self.pace
    }

    pub fn optimum(&mut self) -> Optimum {
        let (n, m) = (self.size(), self.surface.scales.len());
        let tidy = |k: usize| {
            if self.is_bounded(k) && self.unknowns[k] < 1e-9 * self.domains[k].scale { 0.0 } else { self.unknowns[k] }
        };
        let (state, efforts): (Vec<f64>, Vec<f64>) = ((0..n).map(tidy).collect(), (n..n + m).map(tidy).collect());
        let head = |i: usize| if self.is_bounded(i) { state[i] } else { self.domains[i].scale };
        let worth = |i: usize| {
            Some(self.unknowns[n + m + i]).filter(|worth| worth.abs() > 1e-11 * self.flow / self.pace).unwrap_or(0.0)
        };
        let shadow_prices = (0..n).map(|i| Some(worth(i) / head(i)).filter(|price| price.is_finite())).collect();
        let point = self.surface.point_at(&efforts, state);
        Optimum { discount: self.discount, taxes: taxes(&mut self.surface, &point), point, shadow_prices }
    }
}

/// A fleet in port is judged by its first boat. No tax can steer one that has no costs.
pub fn taxes(surface: &mut YieldSurface, point: &OperatingPoint) -> Vec<Option<f64>> {
    let tax = |fleet: usize| {
        let (mut efforts, in_port) = (point.efforts.clone(), point.efforts[fleet] == 0.0);
        efforts[fleet] += if in_port { 1e-9 * surface.scales[fleet] } else { 0.0 };
        let account = surface.point(&efforts, Uninvadable { state: point.state.clone(), stable: true }).accounts[fleet];
        Some(account.rent() / account.catch)
            .filter(|tax| tax.is_finite() && account.cost != 0.0 && (!in_port || *tax > 0.0))
    };
    (0..point.efforts.len()).map(tax).collect()
}
