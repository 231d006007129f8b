//! Shrinks a box without losing any root in it: each equation is solved for each unknown in turn, and then
//! Krawczyk's operator is applied (Neumaier, Interval Methods for Systems of Equations, chapter 5).

use super::branch::Branch;
use super::expand::{Expansion, Polynomial, evaluate};
use crate::expression::{Binary, Interval, Number};
use crate::numerics::Domain;

pub enum Verdict {
    NoRoot,
    /// The box has shrunk to rounding, and holds at most one root.
    One,
    Undecided,
}

pub struct Contractor<'a> {
    pub expansion: &'a mut Expansion,
    pub branch: &'a Branch,
    pub domains: &'a [Domain],
    /// Interval operations so far, roughly.
    pub work: usize,
}

impl Contractor<'_> {
    pub fn contract(&mut self, region: &mut Vec<Interval>) -> Verdict {
        let (k, cost) = (self.branch.free.len(), self.branch.cost());
        for _ in 0..200 {
            let before = region.clone();
            self.work += 3 * cost + 4 * self.expansion.atoms.cost();
            let Some(narrowed) = self.propagate(region) else { return Verdict::NoRoot };
            *region = narrowed;
            if self.has_shrunk(&before, region, 1e-3) {
                continue;
            }
            self.work += 3 * cost + k * k * k + self.expansion.slopes.cost();
            let regular = self.krawczyk(region);
            if region.iter().any(|side| side.is_empty()) {
                return Verdict::NoRoot;
            }
            if !self.has_shrunk(&before, region, 0.75) {
                return if regular { Verdict::One } else { Verdict::Undecided };
            }
        }
        Verdict::Undecided
    }

    fn has_shrunk(&self, before: &[Interval], after: &[Interval], to: f64) -> bool {
        let matters = |j: usize| before[j].width() > (1e-14 * before[j].magnitude()).max(1e-40 * self.domains[j].scale);
        self.branch.free.iter().any(|&j| matters(j) && after[j].width() < to * before[j].width())
    }

    /// A divisor that passes through zero gives anything at all, but each side of its pole may still be ruled out.
    fn propagate(&mut self, region: &[Interval]) -> Option<Vec<Interval>> {
        let mut slots = self.expansion.slots(region);
        let divisors = self.expansion.atoms.outputs().zip(&self.expansion.reciprocal).enumerate();
        let pole =
            divisors.filter(|(_, (divisor, reciprocal))| **reciprocal && divisor.lo < 0.0 && 0.0 < divisor.hi).last();
        let narrow = |mut slots: Vec<Interval>| {
            self.branch.equations.iter().try_for_each(|equation| revise(equation, &self.branch.free, &mut slots))?;
            slots.truncate(region.len());
            Some(slots)
        };
        let Some((atom, (divisor, _))) = pole else { return narrow(slots) };
        let sides = [divisor.within(divisor.lo, 0.0), divisor.within(0.0, divisor.hi)].into_iter().filter_map(|side| {
            slots[region.len() + atom] = Interval::point(1.0) / side;
            narrow(slots.clone())
        });
        sides.reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.hull(b)).collect())
    }

    /// Intersects the box with its image, and says whether the equations are one-to-one on it.
    fn krawczyk(&mut self, region: &mut [Interval]) -> bool {
        let (Branch { equations, free, .. }, zero) = (self.branch, Interval::point(0.0));
        let (m, k) = (equations.len(), free.len());
        let slots = self.expansion.slots(region);
        if k == 0 || !equations.iter().flatten().flat_map(|term| &term.factors).all(|factor| slots[factor.0].smooth) {
            return k == 0;
        }
        let jacobian = self.expansion.jacobian(equations, free, &slots);
        let Some(inverse) = left_inverse(m, k, |i, j| jacobian[i * k + j].middle()) else { return false };
        let centre: Vec<Interval> = region.iter().map(|side| Interval::point(side.middle())).collect();
        let slots = self.expansion.slots(&centre);
        let values: Vec<Interval> = equations.iter().map(|equation| evaluate(equation, &slots)).collect();
        let offsets: Vec<Interval> = free.iter().map(|&j| region[j] - centre[j]).collect();
        let mut spill = Vec::with_capacity(k * k);
        for (i, row) in inverse.iter().enumerate() {
            let times = |column: &dyn Fn(usize) -> Interval| {
                (0..m).filter(|&r| row[r] != 0.0).fold(zero, |sum, r| sum + Interval::point(row[r]) * column(r))
            };
            let mut image = centre[free[i]] - times(&|r| values[r]);
            for (j, &offset) in offsets.iter().enumerate() {
                let entry = Interval::point(f64::from(i == j)) - times(&|r| jacobian[r * k + j]);
                image = image + entry * offset;
                spill.push(entry.magnitude());
            }
            region[free[i]] = region[free[i]].within(image.lo, image.hi);
        }
        contracts(&spill, k)
    }
}

/// Narrows each unknown by one equation; `None` if the equation cannot hold.
fn revise(equation: &Polynomial, free: &[usize], slots: &mut [Interval]) -> Option<()> {
    let zero = Interval::point(0.0);
    evaluate(equation, slots).contains(0.0).then_some(())?;
    for &j in free {
        let degree = equation.iter().map(|term| term.power_of(j)).max().unwrap_or(0);
        if degree == 0 {
            continue;
        }
        let mut coefficients = vec![zero; degree as usize + 1];
        for term in equation {
            let sum = &mut coefficients[term.power_of(j) as usize];
            *sum = *sum + term.value(slots, Some(j));
        }
        for power in 1..=degree {
            let others = (0..=degree)
                .rev()
                .fold(zero, |sum, p| sum * slots[j] + if p == power { zero } else { coefficients[p as usize] });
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
    let meet = |range: Interval| if range.is_empty() { range } else { x.within(range.lo, range.hi) };
    let root = |target: Interval| {
        let exponent = Interval::point(1.0) / Interval::point(power.into());
        Interval::binary(Binary::Pow, target.within(0.0, f64::INFINITY), exponent)
    };
    let sides = match power {
        1 => [meet(target), Interval::EMPTY],
        _ => [meet(root(target)), meet(-root(if power.is_multiple_of(2) { target } else { -target }))],
    };
    sides.into_iter().filter(|side| !side.is_empty()).reduce(Interval::hull)
}

/// A `k` by `m` matrix whose product with the given one is the identity, by elimination on the best `k` rows.
fn left_inverse(m: usize, k: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Vec<Vec<f64>>> {
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for i in 0..m {
        let size = (0..k).map(|j| entry(i, j).abs()).fold(1e-300, f64::max);
        rows.push(
            (0..k).map(|j| entry(i, j)).chain((0..m).map(|r| f64::from(r == i))).map(|value| value / size).collect(),
        );
    }
    for j in 0..k {
        let best = (j..m).max_by(|&a, &b| rows[a][j].abs().total_cmp(&rows[b][j].abs()))?;
        rows.swap(j, best);
        let pivot: Vec<f64> = rows[j].iter().map(|value| value / rows[j][j]).collect();
        for row in rows.iter_mut().filter(|row| row[j] != 0.0) {
            let factor = row[j];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[j] = pivot;
    }
    rows.iter()
        .flatten()
        .all(|value| value.is_finite())
        .then(|| rows[..k].iter().map(|row| row[k..].to_vec()).collect())
}

/// Whether a non-negative matrix has a spectral radius below a half, shown by a vector that it more than halves.
fn contracts(matrix: &[f64], k: usize) -> bool {
    let mut vector = vec![1.0; k];
    (0..k + 3).any(|_| {
        let image: Vec<f64> = matrix.chunks(k).map(|row| row.iter().zip(&vector).map(|(a, v)| a * v).sum()).collect();
        let halves = image.iter().zip(&vector).all(|(image, v)| *image < 0.5 * v);
        vector.iter_mut().zip(image).for_each(|(v, image)| *v = 1.0 + 4.0 * image);
        halves
    })
}
