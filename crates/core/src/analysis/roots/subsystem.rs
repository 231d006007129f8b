//! Splits a system at its factors: `x g = 0` holds where `x = 0`, and where `g = 0`.

use super::expansion::Expansion;
use super::polynomial::{Polynomial, evaluate};
use crate::expression::Interval;
use crate::numerics::{Domain, Linearised, newton};

/// A root that Newton's method has converged to is within this share of the true one.
pub const ROOT_ACCURACY: f64 = 1e-13;
/// Enough to converge at a multiple root too, where the method is slow.
const NEWTON_STEPS: usize = 50;
/// At a root of multiplicity m each step takes off only 1/m of the error, so the method goes on for up to this many
/// more runs, for as long as its steps keep shrinking. That reaches a multiplicity of about thirty.
const MOST_RUNS: usize = 150;
/// It does so only once they are below this share of the unknowns' sizes, and each is at least the next share of the last.
const CLOSING_IN: f64 = 1e-3;
const SLOW: f64 = 0.4;
/// Rounding can make a step seem no shorter than the last, up to this factor.
const STEADY: f64 = 1.0 + 1e-9;
/// Where a root has a zero, rounding may leave up to this share of the unknown's scale.
const TRACE: f64 = 1e-12;
/// The splits allowed for each subsystem wanted. Each takes two, and some turn out to have no roots.
const SPLITS_PER_SUBSYSTEM: usize = 4;

/// The equations that are left with some unknowns set to zero and others divided out.
#[derive(Clone, Debug, PartialEq)]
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

        // The lengths of the last two steps, and where they led.
        let mut steps = [f64::INFINITY; 2];
        let mut last = x.clone();
        for _ in 0..MOST_RUNS {
            newton(&mut x, &moving_domains, NEWTON_STEPS, &mut |x| {
                note_step(&mut steps, &mut last, x, &moving_domains);
                let slots = expansion.slots(&move_to(x, 0.0));
                let jacobian = expansion.jacobian(&self.equations, &moving, &slots);
                Linearised {
                    residuals: self.equations.iter().map(|equation| evaluate(equation, &slots).middle()).collect(),
                    jacobian: jacobian.into_iter().map(Interval::middle).collect(),
                }
            });
            let has_moved = note_step(&mut steps, &mut last, &x, &moving_domains);

            let without_trace = |(&x, domain): (&f64, &Domain)| if x.abs() < TRACE * domain.scale { 0.0 } else { x };
            let cleaned: Vec<f64> = x.iter().zip(&moving_domains).map(without_trace).collect();
            if self.may_hold(expansion, &move_to(&cleaned, ROOT_ACCURACY), 0.0)
                || self.may_hold(expansion, &move_to(&x, ROOT_ACCURACY), 0.0)
            {
                return true;
            }

            let [before, latest] = steps;
            if !(has_moved && latest < CLOSING_IN && (SLOW * before..=STEADY * before).contains(&latest)) {
                break;
            }
        }
        false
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

/// Records a move from `last` to `x` as the later of two steps, unless it is none. Says whether it was one.
fn note_step(steps: &mut [f64; 2], last: &mut [f64], x: &[f64], domains: &[Domain]) -> bool {
    let share = |j: usize| (x[j] - last[j]).abs() / x[j].abs().max(domains[j].scale);
    let step = (0..x.len()).map(share).fold(0.0, f64::max);
    if step > 0.0 {
        *steps = [steps[1], step];
        last.copy_from_slice(x);
    }
    step > 0.0
}
