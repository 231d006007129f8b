//! Splits a system at its factors: `x g = 0` holds where `x = 0`, and where `g = 0`.

use super::expand::{Expansion, Polynomial, Term, evaluate};
use crate::expression::Interval;
use crate::numerics::{Domain, Linearised, newton};

#[derive(Clone, Debug)]
pub struct Branch {
    pub equations: Vec<Polynomial>,
    /// The unknowns that are not set to zero.
    pub free: Vec<usize>,
    /// The unknowns whose zero another branch covers, so that they can be divided out.
    divided: Vec<usize>,
}

impl Branch {
    pub fn whole(expansion: &Expansion, unknowns: usize) -> Branch {
        let mut branch =
            Branch { equations: expansion.equations.clone(), free: (0..unknowns).collect(), divided: Vec::new() };
        branch.reduce();
        branch
    }

    /// The branches that cannot be split further, and whether they are all there.
    pub fn leaves(&self, expansion: &Expansion, most: usize) -> (Vec<Branch>, bool) {
        let (mut waiting, mut leaves) = (vec![self.clone()], Vec::new());
        for _ in 0..4 * most {
            let Some(mut branch) = waiting.pop() else { break };
            let is_never_zero =
                |term: &Term| term.factors.iter().all(|(slot, _)| expansion.exponentials.contains(slot));
            if branch.equations.iter().any(|equation| equation.len() == 1 && is_never_zero(&equation[0])) {
                continue;
            }
            let is_factor =
                |j: &usize| branch.equations.iter().any(|equation| equation.iter().all(|term| term.power_of(*j) > 0));
            let Some(factor) = branch.free.iter().copied().find(is_factor) else {
                leaves.push(branch);
                continue;
            };
            let mut zero = branch.clone();
            zero.free.retain(|&j| j != factor);
            zero.equations.iter_mut().for_each(|equation| equation.retain(|term| term.power_of(factor) == 0));
            branch.divided.push(factor);
            for mut half in [zero, branch] {
                half.reduce();
                waiting.push(half);
            }
        }
        (leaves, waiting.is_empty())
    }

    fn reduce(&mut self) {
        self.equations.retain(|equation| !equation.is_empty());
        for equation in &mut self.equations {
            for &j in &self.divided {
                let common = equation.iter().map(|term| term.power_of(j)).min().unwrap_or(0);
                for term in equation.iter_mut().filter(|_| common > 0) {
                    term.factors.iter_mut().filter(|factor| factor.0 == j).for_each(|factor| factor.1 -= common);
                    term.factors.retain(|factor| factor.1 > 0);
                }
            }
        }
    }

    /// A measure of the work in evaluating it once.
    pub fn cost(&self) -> usize {
        self.equations.iter().flatten().map(|term| 1 + term.factors.len().pow(2)).sum()
    }

    /// Runs Newton's method from `point` in the free unknowns other than `pinned`, and says whether it ends on a root.
    pub fn solve(
        &self,
        expansion: &mut Expansion,
        domains: &[Domain],
        point: &mut [f64],
        pinned: Option<usize>,
    ) -> bool {
        let moving: Vec<usize> = self.free.iter().copied().filter(|&j| Some(j) != pinned).collect();
        let mut x: Vec<f64> = moving.iter().map(|&j| point[j]).collect();
        let mut place = |x: &[f64], slack: f64| -> Vec<Interval> {
            moving.iter().zip(x).for_each(|(&j, &value)| point[j] = value);
            point.iter().map(|&value| Interval::new(value - slack * value.abs(), value + slack * value.abs())).collect()
        };
        newton(&mut x, &moving.iter().map(|&j| domains[j]).collect::<Vec<_>>(), 50, &mut |x| {
            let slots = expansion.slots(&place(x, 0.0));
            let values = self.equations.iter().map(|equation| evaluate(equation, &slots).middle()).collect();
            let jacobian =
                expansion.jacobian(&self.equations, &moving, &slots).into_iter().map(Interval::middle).collect();
            Linearised { residuals: values, jacobian }
        });
        // Rounding may leave a trace where the root has a zero.
        let cleaned =
            x.iter().zip(&moving).map(|(&value, &j)| if value.abs() < 1e-12 * domains[j].scale { 0.0 } else { value });
        [cleaned.collect(), x].iter().any(|x| self.may_hold(expansion, &place(x, 1e-13), 0.0))
    }

    /// Whether every equation is zero here, to within its rounding and `margin` times as much again.
    pub fn may_hold(&self, expansion: &mut Expansion, region: &[Interval], margin: f64) -> bool {
        let slots = expansion.slots(region);
        let is_near_zero = |value: Interval| value.contains(0.0) || value.lo.max(-value.hi) <= margin * value.width();
        self.equations
            .iter()
            .map(|equation| evaluate(equation, &slots))
            .all(|value| value.smooth && is_near_zero(value))
    }
}
