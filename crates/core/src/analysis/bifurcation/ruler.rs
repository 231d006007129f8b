//! One variable's coordinate along a branch: even near zero, and logarithmic far from it.

use crate::analysis::tracker::Tracker;
use crate::numerics::{Domain, bisect};

#[derive(Clone, Copy)]
pub struct Ruler {
    pub scale: f64,
    nonnegative: bool,
    /// A branch is given up past this size.
    reach: f64,
    /// A population that is often far below its scale is followed down to this size, and the stretch next to zero is
    /// drawn out by a factor of exp(−1/u). For any other variable it is zero.
    floor: f64,
}

/// For each variable, from the states that were met.
pub fn rulers(tracker: &Tracker, states: &[&[f64]]) -> Vec<Ruler> {
    let sizes = |i: usize| states.iter().map(|state| state[i].abs()).filter(|&size| size > 0.0).collect();
    tracker.dynamics.domains.iter().enumerate().map(|(i, &domain)| Ruler::new(domain, sizes(i))).collect()
}

impl Ruler {
    fn new(Domain { nonnegative, scale: usual }: Domain, mut sizes: Vec<f64>) -> Ruler {
        sizes.sort_by(f64::total_cmp);
        let scale = sizes.first().map_or(usual, |least| least.max(0.1 * sizes[sizes.len() * 3 / 4]));
        // The most extreme states may only be next to a pole or a crossing.
        let (small, large) = (sizes.get(2).map_or(1.0, |size| size / scale), sizes.iter().nth_back(1).unwrap_or(&0.0));
        let reach = (1e4 * scale).max(100.0 * large);
        match (nonnegative, small) {
            (true, ..1e-3) => Ruler { scale, nonnegative, reach, floor: (scale * small.powi(3)).max(1e-150) },
            (false, 1e-10..1e-3) => Ruler { scale: scale * small.max(1e-4), nonnegative, reach, floor: 0.0 },
            _ => Ruler { scale, nonnegative, reach, floor: 0.0 },
        }
    }

    pub fn value(self, u: f64) -> f64 {
        self.scale * u.sinh() * if self.floor > 0.0 { (-1.0 / u.abs()).exp() } else { 1.0 }
    }

    pub fn coordinate(self, value: f64) -> f64 {
        let plain = (value / self.scale).asinh();
        if self.floor > 0.0 { bisect(plain, plain + 1.0, 80, |u| self.value(u) < value) } else { plain }
    }

    pub fn holds(self, u: f64) -> bool {
        let value = self.value(u);
        value.abs() < self.reach && (!self.nonnegative || value > self.floor)
    }
}
