//! Polynomials with intervals for coefficients. Their variables are numbered *slots*, whose meaning is the caller's.

use crate::expression::Interval;

/// No product is multiplied out to more terms than this, or to a higher degree: it would cost more than it saved.
pub const MOST_TERMS: usize = 200;
pub const HIGHEST_DEGREE: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor {
    pub slot: usize,
    pub power: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub coefficient: Interval,
    /// In the order of their slots.
    pub factors: Vec<Factor>,
}

/// A sum of unlike terms. Zero has none.
pub type Polynomial = Vec<Term>;

impl Term {
    pub fn power_of(&self, slot: usize) -> u32 {
        self.factors.iter().find(|factor| factor.slot == slot).map_or(0, |factor| factor.power)
    }

    /// The term's value, leaving out one slot if asked.
    pub fn value(&self, slots: &[Interval], without: Option<usize>) -> Interval {
        let factors = self.factors.iter().filter(|factor| Some(factor.slot) != without);
        factors.fold(self.coefficient, |product, factor| product * slots[factor.slot].powi(factor.power))
    }

    /// Divides by a power of one slot, which the term has to contain.
    pub fn divide(&mut self, slot: usize, power: u32) {
        for factor in self.factors.iter_mut().filter(|factor| factor.slot == slot) {
            factor.power -= power;
        }
        self.factors.retain(|factor| factor.power > 0);
    }

    fn degree(&self) -> u32 {
        self.factors.iter().map(|factor| factor.power).sum()
    }

    fn times(&self, other: &Term) -> Term {
        let raised = |&Factor { slot, power }: &Factor| Factor { slot, power: power + other.power_of(slot) };
        let mut factors: Vec<Factor> = self.factors.iter().map(raised).collect();
        factors.extend(other.factors.iter().filter(|factor| self.power_of(factor.slot) == 0));
        factors.sort_unstable();
        Term { coefficient: self.coefficient * other.coefficient, factors }
    }
}

/// A decimal such as 0.1 is only near its float. Taking that in lets `0.9 - 0.8 - 0.1` be recognised as zero.
pub fn number(value: f64) -> Polynomial {
    if value == 0.0 {
        return Vec::new();
    }
    let slack = if value.fract() == 0.0 { 0.0 } else { f64::EPSILON * value.abs() };
    vec![Term { coefficient: Interval::new(value - slack, value + slack), factors: Vec::new() }]
}

pub fn variable(slot: usize) -> Polynomial {
    vec![Term { coefficient: Interval::point(1.0), factors: vec![Factor { slot, power: 1 }] }]
}

pub fn as_constant(polynomial: &Polynomial) -> Option<Interval> {
    match polynomial.as_slice() {
        [] => Some(Interval::point(0.0)),
        [term] if term.factors.is_empty() => Some(term.coefficient),
        _ => None,
    }
}

pub fn evaluate(polynomial: &Polynomial, slots: &[Interval]) -> Interval {
    polynomial.iter().fold(Interval::point(0.0), |sum, term| sum + term.value(slots, None))
}

pub fn scaled(polynomial: &Polynomial, by: Interval) -> Polynomial {
    polynomial.iter().map(|term| Term { coefficient: term.coefficient * by, factors: term.factors.clone() }).collect()
}

pub fn negated(polynomial: &Polynomial) -> Polynomial {
    scaled(polynomial, Interval::point(-1.0))
}

pub fn sum(a: &Polynomial, b: &Polynomial) -> Polynomial {
    collect_like_terms(a.iter().chain(b).cloned())
}

/// `None` if it would be too large.
pub fn product(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    if a.len() * b.len() > MOST_TERMS {
        return None;
    }
    let product = collect_like_terms(a.iter().flat_map(|a| b.iter().map(|b| a.times(b))));
    product.iter().all(|term| term.degree() <= HIGHEST_DEGREE).then_some(product)
}

/// `None` unless the exponent is a small whole number.
pub fn power(base: &Polynomial, exponent: f64) -> Option<Polynomial> {
    /// Multiplied out, a higher power of a sum has large terms that cancel, and is better left whole.
    const HIGHEST_POWER_OF_A_SUM: u32 = 3;

    let highest = if base.len() > 1 { HIGHEST_POWER_OF_A_SUM } else { HIGHEST_DEGREE };
    if exponent.fract() != 0.0 || !(0.0..=f64::from(highest)).contains(&exponent) {
        return None;
    }
    (0..exponent as u32).try_fold(number(1.0), |power, _| product(&power, base))
}

/// A coefficient that cancels to within rounding is taken to be zero.
fn collect_like_terms(terms: impl Iterator<Item = Term>) -> Polynomial {
    let mut sum: Polynomial = Vec::new();
    for term in terms {
        match sum.iter_mut().find(|like| like.factors == term.factors) {
            Some(like) => like.coefficient = like.coefficient + term.coefficient,
            None => sum.push(term),
        }
    }
    sum.retain(|term| !term.coefficient.contains(0.0));
    sum
}
