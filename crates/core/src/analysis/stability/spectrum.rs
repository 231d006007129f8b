//! The roots of a linearisation, and the verdict that they give.

use super::Linearisation;
use super::rightmost::rightmost;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};

/// A real part below this share of its block's rates cannot be told from zero.
const ROUNDING: f64 = 1e-12;
/// Rounding moves a double root by the square root of its own size.
const DOUBLE_ROUNDING: f64 = 1e-7;

/// What small disturbances of an equilibrium do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stability {
    /// They die away.
    Stable,
    /// Some grow.
    Unstable,
    /// The linearisation cannot decide.
    Marginal,
}

/// A reason, other than a root on the axis, for which there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Doubt {
    NotSmooth,
    Unresolved,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    /// By falling real and then imaginary part. With a delay: all right of the axis, and at least one per variable.
    pub roots: Vec<C>,
    /// The sets of variables among which a disturbance grows.
    pub growing: Vec<Vec<usize>>,
    pub doubt: Option<Doubt>,
}

impl Spectrum {
    /// The largest matrix that is formed for a delay: within a frame, and at most.
    pub const QUICK_ROWS: usize = 56;
    pub const MOST_ROWS: usize = 260;

    pub fn of(linear: &Linearisation) -> Spectrum {
        Spectrum::within(linear, Spectrum::MOST_ROWS)
    }

    pub fn within(linear: &Linearisation, rows: usize) -> Spectrum {
        Spectrum::found(linear, rows, true)
    }

    /// Enough for a verdict and a count. It is quicker with a delay, where it may miss roots left of the axis.
    pub fn enough(linear: &Linearisation) -> Spectrum {
        Spectrum::found(linear, 3 * Spectrum::QUICK_ROWS / 2, false)
    }

    fn found(linear: &Linearisation, rows: usize, leftwards: bool) -> Spectrum {
        let mut spectrum = Spectrum { roots: Vec::new(), growing: Vec::new(), doubt: None };
        for (members, block) in linear.blocks() {
            let found = match block.longest_delay() {
                0.0 => block.undelayed_eigenvalues().map(|roots| (roots, true)),
                _ => rightmost(&block, linear.size(), rows, leftwards),
            };
            let (mut roots, certain) = found.unwrap_or_default();
            tidy(&mut roots, block.norm());
            spectrum.growing.extend(roots.iter().any(|root| root.re > 0.0).then_some(members));
            spectrum.doubt = spectrum.doubt.or((!certain).then_some(Doubt::Unresolved));
            spectrum.roots.extend(roots);
        }
        // Real parts that agree to ten figures are a tie.
        let level = |root: &C| f64::from_bits((root.re.to_bits() + (1 << 17)) >> 18 << 18) + 0.0;
        spectrum.roots.sort_by(|a, b| level(b).total_cmp(&level(a)).then(b.im.total_cmp(&a.im)));
        let mut kept = linear.size().max(spectrum.roots.iter().filter(|root| root.re >= 0.0).count());
        kept += usize::from(spectrum.roots.get(kept - 1).is_some_and(|last| last.im > 0.0));
        spectrum.roots.truncate(kept);
        spectrum
    }

    /// For a multiple equilibrium, which has a zero root but is itself known only to half the usual digits.
    pub fn zero_the_smallest(&mut self) {
        let least = self.roots.iter().map(|root| root.norm()).fold(f64::INFINITY, f64::min);
        self.roots.iter_mut().filter(|root| root.norm() <= 2.0 * least).for_each(|root| *root = C::ZERO);
    }

    pub fn stability(&self) -> Stability {
        match (self.leading(), self.doubt) {
            (_, Some(Doubt::NotSmooth)) => Stability::Marginal,
            (leading, _) if leading > 0.0 => Stability::Unstable,
            (leading, None) if leading < 0.0 => Stability::Stable,
            _ => Stability::Marginal,
        }
    }

    /// The largest real part.
    pub fn leading(&self) -> f64 {
        self.roots.first().map_or(f64::NAN, |root| root.re)
    }

    pub fn unstable_roots(&self) -> usize {
        self.roots.iter().filter(|root| root.re > 0.0).count()
    }
}

/// Makes the roots of a real system exactly symmetric, and zero whatever is only rounding.
fn tidy(roots: &mut Vec<C>, norm: f64) {
    let near_zero = roots.iter().filter(|root| root.norm() <= DOUBLE_ROUNDING * norm).count();
    // Two small roots that rounding has split lie opposite each other; a pair of slow rates in a stiff block do not.
    let sum: C = roots.iter().filter(|root| root.norm() <= DOUBLE_ROUNDING * norm).sum();
    let blur = if near_zero > 1 && sum.norm() <= ROUNDING * norm { DOUBLE_ROUNDING * norm } else { 0.0 };
    for root in roots.iter_mut() {
        let small = |part: f64, limit: f64| if part.abs() <= limit { 0.0 } else { part };
        *root = match root.norm() <= blur {
            true => C::ZERO,
            false => C::new(small(root.re, ROUNDING * norm), small(root.im, DOUBLE_ROUNDING * root.norm())),
        };
    }
    let upper: Vec<C> = roots.iter().copied().filter(|root| root.im > 0.0).collect();
    if upper.len() == roots.iter().filter(|root| root.im < 0.0).count() {
        roots.retain(|root| root.im >= 0.0);
        roots.extend(upper.iter().map(C::conj));
    }
}
