//! The roots of a linearisation, found block by block and cleared of rounding, and the verdict that they give.

use super::linearisation::{Block, Linearisation, ROUNDING};
use super::rightmost::{Care, rightmost};
use crate::analysis::law::Law;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};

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
    /// The linearisation cannot decide, or there is none and the rates nearby do not decide.
    Marginal,
}

/// A reason, other than a root on the boundary of stability, for which there is no verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Doubt {
    /// The equations have no finite derivative there.
    NotSmooth,
    /// A growing root may have been missed.
    Unresolved,
    /// A delay that the state sets is negative or undefined there.
    InvalidDelay,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spectrum {
    pub law: Law,
    /// In the order of [`Law::order`]. With a flow's delay: all that do not decay, and at least one for each variable.
    pub roots: Vec<C>,
    /// The sets of variables among which a disturbance grows.
    pub growing: Vec<Vec<usize>>,
    pub doubt: Option<Doubt>,
    /// Where there is no Jacobian, what the rates nearby show, if they decide.
    pub verdict: Option<Stability>,
}

impl Spectrum {
    /// The most rows of the matrix that stands in for a delay, if its eigenvalues are wanted within one frame.
    pub const QUICK_ROWS: usize = 56;
    /// The most rows when there is time. The work grows as their cube.
    pub const MOST_ROWS: usize = 260;
    /// The most rows at each of the many points of a diagram or a map.
    const VERDICT_ROWS: usize = 84;

    pub fn of(linear: &Linearisation) -> Spectrum {
        Spectrum::within(linear, Spectrum::MOST_ROWS)
    }

    /// Forms no matrix of more than this many rows for a delay.
    pub fn within(linear: &Linearisation, rows: usize) -> Spectrum {
        Spectrum::find(linear, rows, Care::AllRoots)
    }

    /// Enough for a verdict and a count of unstable roots. It is quicker with a delay, where it lists the roots that it
    /// meets and may miss some that decay.
    pub fn for_verdict(linear: &Linearisation) -> Spectrum {
        Spectrum::find(linear, Spectrum::VERDICT_ROWS, Care::GrowingRoots)
    }

    /// Like [`Spectrum::for_verdict`], where some populations are absent. Classes that feed each other can only invade in
    /// the proportions of their Perron root, since any other disturbance has negative numbers in it. So that root alone
    /// stands for them.
    pub fn with_absent(linear: &Linearisation, is_absent: &dyn Fn(usize) -> bool) -> Spectrum {
        if linear.longest_delay() > 0.0 || !linear.totals.is_empty() {
            return Spectrum::for_verdict(linear);
        }
        Spectrum::find_among(linear, Spectrum::VERDICT_ROWS, Care::GrowingRoots, is_absent)
    }

    pub fn unknown(law: Law, doubt: Doubt) -> Spectrum {
        Spectrum { law, doubt: Some(doubt), ..Spectrum::default() }
    }

    fn find(linear: &Linearisation, rows: usize, care: Care) -> Spectrum {
        Spectrum::find_among(linear, rows, care, &|_| false)
    }

    fn find_among(linear: &Linearisation, rows: usize, care: Care, is_absent: &dyn Fn(usize) -> bool) -> Spectrum {
        let law = linear.law;
        if !linear.has_valid_delays() {
            return Spectrum::unknown(law, Doubt::InvalidDelay);
        }
        if law == Law::Map && linear.longest_delay() > 0.0 {
            let Some(extended) = linear.with_lags_as_variables(rows) else {
                return Spectrum::unknown(law, Doubt::Unresolved);
            };
            let mut spectrum = Spectrum::find(&extended, rows, care);
            spectrum.growing.iter_mut().for_each(|members| members.retain(|&i| i < linear.size()));
            return spectrum;
        }
        let mut spectrum = Spectrum { law, ..Spectrum::default() };

        for Block { members, linear: block } in linear.blocks() {
            let (mut roots, is_resolved) = if block.longest_delay() == 0.0 {
                block.undelayed_eigenvalues().map_or((Vec::new(), false), |roots| (roots, true))
            } else {
                let found = rightmost(&block, linear.size(), rows, care).unwrap_or_default();
                (found.roots, found.is_resolved)
            };
            remove_rounding(&mut roots, law, block.norm());
            pair_conjugates(&mut roots);
            if members.iter().all(|&i| is_absent(i)) && block.is_cooperative() {
                roots.sort_by(|a, b| b.re.total_cmp(&a.re));
                roots.truncate(1);
            }

            if roots.iter().any(|&root| law.grows(root)) {
                spectrum.growing.push(members);
            }
            if !is_resolved {
                spectrum.doubt = Some(Doubt::Unresolved);
            }
            spectrum.roots.extend(roots);
        }

        spectrum.roots.sort_by(|&a, &b| law.order(a, b));
        if linear.longest_delay() > 0.0 && care == Care::AllRoots {
            spectrum.keep_leading(linear.size());
        }
        spectrum
    }

    /// Keeps this many roots, any more that do not decay, and the conjugate of the last.
    fn keep_leading(&mut self, count: usize) {
        let lasting = self.roots.iter().filter(|&&root| self.law.growth(root) >= 0.0).count();
        let kept = count.max(lasting);
        let splits_a_pair = self.roots.get(kept - 1).is_some_and(|last| last.im > 0.0);
        self.roots.truncate(kept + usize::from(splits_a_pair));
    }

    /// For a multiple equilibrium, which has the stationary root but is itself known only to half the usual digits. The
    /// nearest root takes that value, with any that is hardly further.
    pub fn make_singular(&mut self) {
        let stationary = self.law.stationary_root();
        let nearest = self.roots.iter().map(|root| (root - stationary).norm()).fold(f64::INFINITY, f64::min);
        for root in &mut self.roots {
            if (*root - stationary).norm() <= 2.0 * nearest {
                *root = stationary.into();
            }
        }
    }

    pub fn stability(&self) -> Stability {
        match (self.leading(), self.doubt) {
            (_, Some(Doubt::NotSmooth)) => self.verdict.unwrap_or(Stability::Marginal),
            (_, Some(Doubt::InvalidDelay)) => Stability::Marginal,
            (leading, _) if leading > 0.0 => Stability::Unstable,
            (leading, None) if leading < 0.0 => Stability::Stable,
            _ => Stability::Marginal,
        }
    }

    /// The largest growth rate, which for a flow is the largest real part. It is NaN if no root is known.
    pub fn leading(&self) -> f64 {
        self.roots.first().map_or(f64::NAN, |&root| self.law.growth(root))
    }

    /// How many roots grow. They come first in the list.
    pub fn unstable_roots(&self) -> usize {
        self.roots.iter().filter(|&&root| self.law.grows(root)).count()
    }
}

/// Puts a root that only rounding keeps off the boundary of stability, or off the real axis, on it.
fn remove_rounding(roots: &mut [C], law: Law, norm: f64) {
    let stationary = law.stationary_root();
    let is_nearly_stationary = |offset: &C| offset.norm() <= DOUBLE_ROUNDING * norm;

    // The halves of a double root that rounding has split lie opposite each other. Two slow rates in a stiff block do
    // not.
    let offsets: Vec<C> = roots.iter().map(|root| root - stationary).filter(is_nearly_stationary).collect();
    let is_split = offsets.len() > 1 && offsets.iter().sum::<C>().norm() <= ROUNDING * norm;

    for root in roots {
        if is_split && is_nearly_stationary(&(*root - stationary)) {
            *root = stationary.into();
        }
        if root.im.abs() <= DOUBLE_ROUNDING * root.norm() {
            root.im = 0.0;
        }
        if law.growth(*root).abs() <= ROUNDING * norm {
            *root = law.onto_boundary(*root);
        }
    }
}

/// Makes the roots of a real system exactly symmetric about the real axis.
fn pair_conjugates(roots: &mut Vec<C>) {
    let upper: Vec<C> = roots.iter().copied().filter(|root| root.im > 0.0).collect();
    let lower_count = roots.iter().filter(|root| root.im < 0.0).count();
    if upper.len() == lower_count {
        roots.retain(|root| root.im >= 0.0);
        roots.extend(upper.iter().map(C::conj));
    }
}
