//! Shrinks a region without losing any root in it. Each equation is solved for each unknown in turn, which is
//! constraint propagation, and once that gains little Krawczyk's operator is applied.

use super::expansion::{Expansion, Pole};
use super::krawczyk::krawczyk;
use super::polynomial::{Polynomial, evaluate};
use super::subsystem::Subsystem;
use crate::expression::{Binary, Interval, Number};
use crate::numerics::Domain;

/// A region that is still shrinking after this many rounds is left to be halved.
const MOST_ROUNDS: usize = 200;
/// Propagation alone goes on while it shrinks some side to this share.
const FAST_SHRINKING: f64 = 1e-3;
/// Both go on while they shrink some side to this share. Anything slower is no better than halving.
const USEFUL_SHRINKING: f64 = 0.75;
/// A side has shrunk to rounding at this share of its values.
const ROUNDING: f64 = 1e-14;
/// Round zero it has done so at this share of the unknown's scale.
const ROUNDING_AT_ZERO: f64 = 1e-40;

/// The budget is charged this many interval operations for setting out.
const OVERHEAD: usize = 50;
/// One pass of either method costs this many evaluations of the polynomials.
const EVALUATIONS_PER_PASS: usize = 3;
/// An operation in an atom costs this many, as it may be an exponential or a power.
const ATOM_WEIGHT: usize = 4;

pub enum Verdict {
    NoRoot,
    /// The region has shrunk to rounding, and holds at most one root.
    One,
    Undecided,
}

pub struct Contractor<'a> {
    expansion: &'a mut Expansion,
    system: &'a Subsystem,
    domains: &'a [Domain],
    /// Interval operations so far, roughly.
    pub work: usize,
}

impl<'a> Contractor<'a> {
    pub fn new(expansion: &'a mut Expansion, system: &'a Subsystem, domains: &'a [Domain]) -> Self {
        Contractor { expansion, system, domains, work: OVERHEAD }
    }

    pub fn contract(&mut self, region: &mut Vec<Interval>) -> Verdict {
        let pass = EVALUATIONS_PER_PASS * self.system.cost();
        let propagation_cost = pass + ATOM_WEIGHT * self.expansion.values_cost();
        let krawczyk_cost = pass + self.system.free.len().pow(3) + self.expansion.derivatives_cost();

        for _ in 0..MOST_ROUNDS {
            self.work += propagation_cost;
            let Some(narrowed) = self.propagate(region) else { return Verdict::NoRoot };
            let before = std::mem::replace(region, narrowed);
            if self.has_shrunk(&before, region, FAST_SHRINKING) {
                continue;
            }

            self.work += krawczyk_cost;
            let is_one_to_one = krawczyk(self.expansion, self.system, region);
            if region.iter().any(|side| side.is_empty()) {
                return Verdict::NoRoot;
            }
            if !self.has_shrunk(&before, region, USEFUL_SHRINKING) {
                return if is_one_to_one { Verdict::One } else { Verdict::Undecided };
            }
        }
        Verdict::Undecided
    }

    fn has_shrunk(&self, before: &[Interval], after: &[Interval], share: f64) -> bool {
        self.system.free.iter().any(|&j| {
            let rounding = (ROUNDING * before[j].magnitude()).max(ROUNDING_AT_ZERO * self.domains[j].scale);
            before[j].width() > rounding && after[j].width() < share * before[j].width()
        })
    }

    /// The region narrowed by every equation. `None` if one of them cannot hold.
    fn propagate(&mut self, region: &[Interval]) -> Option<Vec<Interval>> {
        let mut slots = self.expansion.slots(region);
        let narrowed = |mut slots: Vec<Interval>| {
            for equation in &self.system.equations {
                narrow(equation, &self.system.free, &mut slots)?;
            }
            slots.truncate(region.len());
            Some(slots)
        };
        let Some(Pole { slot, divisor }) = self.expansion.pole() else { return narrowed(slots) };

        // A divisor that passes through zero gives anything at all, but each side of its pole may still be ruled out.
        let [below, above] = [divisor.within(divisor.lo, 0.0), divisor.within(0.0, divisor.hi)].map(|side| {
            slots[slot] = Interval::point(1.0) / side;
            narrowed(slots.clone())
        });
        match (below, above) {
            (Some(below), Some(above)) => Some(below.iter().zip(above).map(|(a, b)| a.hull(b)).collect()),
            (below, above) => below.or(above),
        }
    }
}

/// Narrows each free unknown by one equation. `None` if the equation cannot hold.
fn narrow(equation: &Polynomial, free: &[usize], slots: &mut [Interval]) -> Option<()> {
    let zero = Interval::point(0.0);
    if !evaluate(equation, slots).contains(0.0) {
        return None;
    }

    for &j in free {
        let degree = equation.iter().map(|term| term.power_of(j)).max().unwrap_or(0);
        if degree == 0 {
            continue;
        }

        // The equation as a polynomial in this unknown alone.
        let mut coefficients = vec![zero; degree as usize + 1];
        for term in equation {
            let sum = &mut coefficients[term.power_of(j) as usize];
            *sum = *sum + term.value(slots, Some(j));
        }

        // Each power has to balance the others, which Horner's rule adds up.
        for power in 1..=degree {
            let unless_own = |other: u32| if other == power { zero } else { coefficients[other as usize] };
            let others = (0..=degree).rev().fold(zero, |sum, other| sum * slots[j] + unless_own(other));
            let coefficient = coefficients[power as usize];
            if !(others.contains(0.0) && coefficient.contains(0.0)) {
                slots[j] = root_within(slots[j], -others / coefficient, power)?;
            }
        }
    }
    Some(())
}

/// The part of `x` whose power can lie in `target`.
fn root_within(x: Interval, target: Interval, power: u32) -> Option<Interval> {
    let within_x = |range: Interval| if range.is_empty() { range } else { x.within(range.lo, range.hi) };
    let positive_root = |target: Interval| {
        let exponent = Interval::point(1.0) / Interval::point(power.into());
        Interval::binary(Binary::Pow, target.within(0.0, f64::INFINITY), exponent)
    };

    let parts = if power == 1 {
        [within_x(target), Interval::EMPTY]
    } else {
        let mirrored = if power.is_multiple_of(2) { target } else { -target };
        [within_x(positive_root(target)), within_x(-positive_root(mirrored))]
    };
    parts.into_iter().filter(|part| !part.is_empty()).reduce(Interval::hull)
}
