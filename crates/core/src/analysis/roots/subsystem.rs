//! Splits a system at its factors: `x g = 0` holds where `x = 0`, and where `g = 0`.

use super::expansion::Expansion;
use super::polynomial::{Polynomial, evaluate};
use crate::expression::Interval;
use crate::numerics::{Domain, Linearised, newton};

/// A root that Newton's method has converged to is within this share of the true one.
pub const ROOT_ACCURACY: f64 = 1e-13;
/// Enough to converge at a multiple root too, where the method is slow.
const NEWTON_STEPS: usize = 50;
/// Where a root has a zero, rounding may leave up to this share of the unknown's scale.
const TRACE: f64 = 1e-12;
/// The splits allowed for each subsystem wanted. Each takes two, and some turn out to have no roots.
const SPLITS_PER_SUBSYSTEM: usize = 4;

/// The equations that are left with some unknowns set to zero and others divided out.
#[derive(Clone, Debug)]
pub struct Subsystem {
    pub equations: Vec<Polynomial>,
    /// The unknowns that are not set to zero.
    pub free: Vec<usize>,
    /// The unknowns whose zero another subsystem covers, so that they can be divided out.
    divided: Vec<usize>,
}

/// Subsystems that cannot be split further.
pub struct Split {
    pub parts: Vec<Subsystem>,
    /// Between them they have every root.
    pub is_complete: bool,
}

impl Subsystem {
    pub fn whole(expansion: &Expansion, unknowns: usize) -> Subsystem {
        let equations = expansion.equations.clone();
        Subsystem { equations, free: (0..unknowns).collect(), divided: Vec::new() }.reduced()
    }

    /// Gives up after about `most` parts.
    pub fn split(&self, expansion: &Expansion, most: usize) -> Split {
        let mut waiting = vec![self.clone()];
        let mut parts = Vec::new();

        for _ in 0..SPLITS_PER_SUBSYSTEM * most {
            let Some(system) = waiting.pop() else { break };
            if system.is_impossible(expansion) {
                continue;
            }
            match system.factor() {
                Some(unknown) => waiting.extend([system.clone().with_zero(unknown), system.divided_by(unknown)]),
                None => parts.push(system),
            }
        }
        Split { parts, is_complete: waiting.is_empty() }
    }

    /// Whether some equation is a single term that is never zero.
    fn is_impossible(&self, expansion: &Expansion) -> bool {
        self.equations.iter().any(|equation| match equation.as_slice() {
            [term] => term.factors.iter().all(|factor| expansion.is_never_zero(factor.slot)),
            _ => false,
        })
    }

    /// An unknown that divides some equation.
    fn factor(&self) -> Option<usize> {
        let divides = |unknown: usize, equation: &Polynomial| equation.iter().all(|term| term.power_of(unknown) > 0);
        self.free.iter().copied().find(|&unknown| self.equations.iter().any(|equation| divides(unknown, equation)))
    }

    fn with_zero(mut self, unknown: usize) -> Subsystem {
        self.free.retain(|&j| j != unknown);
        for equation in &mut self.equations {
            equation.retain(|term| term.power_of(unknown) == 0);
        }
        self.reduced()
    }

    fn divided_by(mut self, unknown: usize) -> Subsystem {
        self.divided.push(unknown);
        self.reduced()
    }

    /// Drops the equations that are 0 = 0, and divides the rest as far as it may.
    fn reduced(mut self) -> Subsystem {
        self.equations.retain(|equation| !equation.is_empty());
        for equation in &mut self.equations {
            for &unknown in &self.divided {
                let common = equation.iter().map(|term| term.power_of(unknown)).min().unwrap_or(0);
                if common > 0 {
                    for term in equation.iter_mut() {
                        term.divide(unknown, common);
                    }
                }
            }
        }
        self
    }

    /// A measure of the work in evaluating it once, with its derivatives.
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
        let moving_domains: Vec<Domain> = moving.iter().map(|&j| domains[j]).collect();
        let mut x: Vec<f64> = moving.iter().map(|&j| point[j]).collect();

        // Moves the point to `x`, and gives the region within a share of it.
        let mut move_to = |x: &[f64], share: f64| -> Vec<Interval> {
            for (&j, &value) in moving.iter().zip(x) {
                point[j] = value;
            }
            point.iter().map(|&value| Interval::new(value - share * value.abs(), value + share * value.abs())).collect()
        };

        newton(&mut x, &moving_domains, NEWTON_STEPS, &mut |x| {
            let slots = expansion.slots(&move_to(x, 0.0));
            let jacobian = expansion.jacobian(&self.equations, &moving, &slots);
            Linearised {
                residuals: self.equations.iter().map(|equation| evaluate(equation, &slots).middle()).collect(),
                jacobian: jacobian.into_iter().map(Interval::middle).collect(),
            }
        });

        let without_trace = |(&x, domain): (&f64, &Domain)| if x.abs() < TRACE * domain.scale { 0.0 } else { x };
        let cleaned: Vec<f64> = x.iter().zip(&moving_domains).map(without_trace).collect();
        self.may_hold(expansion, &move_to(&cleaned, ROOT_ACCURACY), 0.0)
            || self.may_hold(expansion, &move_to(&x, ROOT_ACCURACY), 0.0)
    }

    /// Whether every equation is zero here, to within its rounding and `margin` times as much again.
    pub fn may_hold(&self, expansion: &mut Expansion, region: &[Interval], margin: f64) -> bool {
        let slots = expansion.slots(region);
        self.equations.iter().all(|equation| {
            let value = evaluate(equation, &slots);
            value.smooth && (value.contains(0.0) || value.lo.max(-value.hi) <= margin * value.width())
        })
    }
}
