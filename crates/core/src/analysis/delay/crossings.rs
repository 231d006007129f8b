//! The delays at which roots cross the imaginary axis, when the delay changes nothing but the exponentials.
//!
//! With λ = iω and w = exp(iωτ), the characteristic equation is an eigenvalue problem for w. A root lies on the axis
//! at each frequency where some |w| is 1, for every τ at which ωτ has w's angle, and it moves right if |w| is falling
//! with ω (Chen, Gu and Nett 1995).

use crate::analysis::stability::{DelayedTerm, Linearisation};
use crate::numerics::{Lu, bisect, eigenvalues, golden_section};
use crate::task;
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// The frequencies tried at even steps, and as many again at geometric ones.
const GRID: usize = 400;
/// The geometric steps go down this many powers of ten, for the slow roots of a stiff system.
const DECADES: f64 = 8.0;
/// The grid ends a little past the largest frequency possible, so that a crossing right there is bracketed.
const OVERSHOOT: f64 = 1.01;
/// A fixed delay makes |w| ripple with the frequency. Each radian of its phase adds this many even steps, up to a
/// limit.
const STEPS_PER_RADIAN: f64 = 4.0;
const MOST_ADDED_STEPS: f64 = 20_000.0;
/// An undamped resonance is a pole of w, so it is sampled just to one side.
const BESIDE_A_POLE: f64 = 1.0 + 1e-9;
/// An angle of w below this is zero: the roots are on the axis with no delay, and not only after a whole turn.
const ZERO_ANGLE: f64 = 1e-9;

/// A pair of roots on the imaginary axis.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The value of the delay parameter.
    pub delay: f64,
    /// The roots' frequency, in radians per unit of time.
    pub omega: f64,
    /// 1 if they move right as the delay grows, and −1 if left.
    pub direction: i32,
}

/// How the model's lags follow the parameter. Each has the length `fixed + multiple × unit × parameter`.
pub struct LagLengths {
    pub unit: f64,
    pub lags: Vec<LagLength>,
}

#[derive(Clone, Copy)]
pub struct LagLength {
    pub fixed: f64,
    pub multiple: usize,
}

/// The first crossing at each frequency. The others follow at intervals of 2π/(ω × unit).
pub async fn first_crossings(linear: &Linearisation, lengths: &LagLengths) -> Vec<Crossing> {
    let mut found = Vec::new();
    for block in linear.blocks() {
        let pencil = Pencil { block: &block.linear, lags: &lengths.lags };
        let grid = pencil.frequencies();
        let mut log_moduli: Vec<Vec<f64>> = Vec::new();
        for &omega in &grid {
            log_moduli.push(pencil.eigenvalues(omega).iter().map(|w| w.norm().ln()).collect());
            task::pause().await;
        }

        // The largest |w| is a continuous function of the frequency, and so is the second largest, and so on.
        for rank in 0..log_moduli.iter().map(Vec::len).min().unwrap_or(0) {
            let log_modulus = |omega: f64| pencil.eigenvalues(omega).get(rank).map_or(f64::NAN, |w| w.norm().ln());
            let samples = grid.iter().zip(&log_moduli).map(|(&omega, all)| Sample { omega, height: all[rank] });

            for SignChange { omega, is_falling } in sign_changes(samples.collect(), &log_modulus) {
                let angle = pencil.eigenvalues(omega)[rank].arg();
                let delay = if angle.abs() < ZERO_ANGLE { 0.0 } else { angle.rem_euclid(TAU) / (omega * lengths.unit) };
                found.push(Crossing { delay, omega, direction: if is_falling { 1 } else { -1 } });
            }
            task::pause().await;
        }
    }
    found
}

/// Every crossing up to `longest`, in order. `None` if there are more than `most`.
pub fn repeated(first: &[Crossing], unit: f64, longest: f64, most: usize) -> Option<Vec<Crossing>> {
    let repeats = |&first: &Crossing| {
        let after = move |turns: u32| first.delay + f64::from(turns) * TAU / (first.omega * unit);
        (0..).map(after).take_while(move |&delay| delay <= longest).map(move |delay| Crossing { delay, ..first })
    };

    let mut all: Vec<Crossing> = first.iter().flat_map(repeats).take(most + 1).collect();
    all.sort_by(|a, b| a.delay.total_cmp(&b.delay));
    (all.len() <= most).then_some(all)
}

#[derive(Clone, Copy)]
struct Sample {
    omega: f64,
    height: f64,
}

struct SignChange {
    omega: f64,
    is_falling: bool,
}

/// Each zero of a sampled function of the frequency.
fn sign_changes(mut samples: Vec<Sample>, height: &dyn Fn(f64) -> f64) -> Vec<SignChange> {
    /// A hump that comes this near to zero may cross it between two samples, so its top is looked for.
    const NEAR_ZERO: f64 = 1.0;
    /// Golden sections that find a top to eight figures, which is all that a flat top allows.
    const SECTIONS: usize = 40;
    /// The sign of a smaller height is rounding.
    const ROUNDING: f64 = 1e-13;
    /// Enough to reach neighbouring floats.
    const BISECTIONS: usize = 60;

    let mut tops = Vec::new();
    for three in samples.windows(3) {
        let (before, here, after) = (three[0], three[1], three[2]);
        let towards_zero = |height: f64| -here.height.signum() * height;
        let is_a_hump = towards_zero(here.height) > towards_zero(before.height)
            && towards_zero(here.height) >= towards_zero(after.height);
        if is_a_hump && here.height.abs() < NEAR_ZERO {
            let omega = golden_section(before.omega, after.omega, SECTIONS, |omega| towards_zero(height(omega)));
            tops.push(Sample { omega, height: height(omega) });
        }
    }
    samples.extend(tops);
    samples.retain(|sample| sample.height.abs() > ROUNDING);
    samples.sort_by(|a, b| a.omega.total_cmp(&b.omega));

    let mut changes = Vec::new();
    for pair in samples.windows(2) {
        let is_falling = pair[0].height > 0.0;
        if is_falling != (pair[1].height > 0.0) {
            let omega = bisect(pair[0].omega, pair[1].omega, BISECTIONS, |omega| (height(omega) > 0.0) == is_falling);
            changes.push(SignChange { omega, is_falling });
        }
    }
    changes
}

/// One block's characteristic matrix on the imaginary axis, as a matrix polynomial in 1/w.
struct Pencil<'a> {
    block: &'a Linearisation,
    lags: &'a [LagLength],
}

impl Pencil<'_> {
    fn degree(&self) -> usize {
        self.block.lagged.iter().map(|term| self.lags[term.lag].multiple).max().unwrap_or(0)
    }

    /// Even and geometric steps up to the largest frequency possible, and the undelayed resonances.
    fn frequencies(&self) -> Vec<f64> {
        let highest = OVERSHOOT * self.block.root_bound(0.0);
        if self.degree() == 0 || highest == 0.0 {
            return Vec::new();
        }

        let longest_fixed = self.block.lagged.iter().map(|term| self.lags[term.lag].fixed).fold(0.0, f64::max);
        let count = GRID + (STEPS_PER_RADIAN * highest * longest_fixed).min(MOST_ADDED_STEPS) as usize;
        let even = (1..=count).map(|k| highest * k as f64 / count as f64);
        let geometric = (1..=GRID).map(|k| highest * 10f64.powf(-DECADES * k as f64 / GRID as f64));

        let lowest = highest * 10f64.powf(-DECADES);
        let roots = eigenvalues(self.block.size(), |i, j| self.block.now[i][j].into()).unwrap_or_default();
        let resonances = roots.iter().map(|root| root.im * BESIDE_A_POLE);
        let resonances = resonances.filter(|&omega| lowest < omega && omega < highest);

        let mut grid: Vec<f64> = even.chain(geometric).chain(resonances).collect();
        grid.sort_by(f64::total_cmp);
        grid
    }

    /// The values of w at this frequency, largest first. They are NaN at a pole.
    fn eigenvalues(&self, omega: f64) -> Vec<C> {
        let count = self.block.size() * self.degree();
        let mut values = self.companion_eigenvalues(omega).unwrap_or_else(|| vec![f64::NAN.into(); count]);
        values.sort_by(|a, b| b.norm_sqr().total_cmp(&a.norm_sqr()));
        values
    }

    fn companion_eigenvalues(&self, omega: f64) -> Option<Vec<C>> {
        let n = self.block.size();
        let size = n * self.degree();
        // An entry of the delayed terms that have this power of 1/w, each turned by its fixed delay.
        let coefficient = |i: usize, j: usize, power: usize| {
            self.block.delayed(i, j, |term: &DelayedTerm| {
                let length = self.lags[term.lag];
                C::from_polar(f64::from(length.multiple == power), -omega * length.fixed)
            })
        };

        let constant =
            Lu::new(n, |i, j| C::new(0.0, omega * f64::from(i == j)) - self.block.now[i][j] - coefficient(i, j, 0))?;
        let solved_column = |k: usize| {
            let mut column: Vec<C> = (0..n).map(|i| coefficient(i, k % n, 1 + k / n)).collect();
            constant.solve(&mut column);
            column
        };
        let columns: Vec<Vec<C>> = (0..size).map(solved_column).collect();

        eigenvalues(size, |i, k| if i < n { columns[k][i] } else { f64::from(i == k + n).into() })
    }
}
