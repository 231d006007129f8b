//! One variable's coordinate for continuation: even near zero and logarithmic far from it, so that a branch can be
//! followed over many powers of ten in steps of one length.

use crate::numerics::{Domain, bisect};

/// The axis turns logarithmic at this share of the variable's upper quartile, or at its least size if that is more.
const EVEN_SHARE: f64 = 0.1;
/// A branch is given up at this multiple of the scale, or at the next multiple of the largest size met if that is more.
const REACH_IN_SCALES: f64 = 1e4;
const REACH_IN_LARGEST: f64 = 100.0;
/// A variable that is met below this share of its scale would have its small values crowded together on a plain axis.
const CROWDED: f64 = 1e-3;
/// For a variable that can change sign, a size below this share is a rounded zero and no reason to change the axis.
const ROUNDED_ZERO: f64 = 1e-10;
/// Otherwise its scale is cut, but to no less than this share.
const LEAST_CUT: f64 = 1e-4;
/// No population is followed below this, where its square would soon underflow.
const LOWEST_FLOOR: f64 = 1e-150;
/// A class's scale is at least this share of that of the largest in its species.
const LEAST_CLASS: f64 = 0.1;
/// Enough to reach neighbouring floats.
const BISECTIONS: usize = 80;

#[derive(Clone, Copy)]
pub struct Axis {
    /// The size at which it turns from even to logarithmic.
    pub scale: f64,
    nonnegative: bool,
    /// A branch is given up past this size.
    reach: f64,
    /// A population that is often far below its scale is followed down to this size, and the stretch next to zero is
    /// drawn out by a factor of exp(−1/u).
    floor: Option<f64>,
}

/// An axis for each variable, suited to the states that were met.
pub fn axes_for(domains: &[Domain], states: &[&[f64]]) -> Vec<Axis> {
    let sizes = |i: usize| states.iter().map(|state| state[i].abs()).filter(|&size| size > 0.0).collect();
    domains.iter().enumerate().map(|(i, &domain)| Axis::new(domain, sizes(i))).collect()
}

impl Axis {
    fn new(domain: Domain, mut sizes: Vec<f64>) -> Axis {
        sizes.sort_by(f64::total_cmp);
        let scale = match sizes.first() {
            Some(least) => least.max(EVEN_SHARE * sizes[sizes.len() * 3 / 4]),
            None => domain.scale,
        };

        // The two smallest sizes may only be next to a crossing, and the largest next to a pole.
        let small_share = sizes.get(2).map_or(1.0, |size| size / scale);
        let large = sizes.iter().nth_back(1).unwrap_or(&0.0);

        let reach = (REACH_IN_SCALES * scale).max(REACH_IN_LARGEST * large);
        let mut axis = Axis { scale, nonnegative: domain.nonnegative, reach, floor: None };
        if domain.nonnegative && small_share < CROWDED {
            axis.floor = Some((scale * small_share.powi(3)).max(LOWEST_FLOOR));
        } else if (ROUNDED_ZERO..CROWDED).contains(&small_share) {
            axis.scale *= small_share.max(LEAST_CUT);
        }
        axis
    }

    /// The plain axis for one class of a species, whose largest class has this scale. It does not end at zero.
    pub fn among(self, largest: f64) -> Axis {
        let scale = self.scale.max(LEAST_CLASS * largest);
        Axis { scale, nonnegative: false, reach: self.reach.max(REACH_IN_SCALES * scale), floor: None }
    }

    /// The variable's value at the coordinate `u`.
    pub fn value(self, u: f64) -> f64 {
        let plain = self.scale * u.sinh();
        if self.floor.is_some() { plain * (-1.0 / u.abs()).exp() } else { plain }
    }

    pub fn coordinate(self, value: f64) -> f64 {
        let plain = (value / self.scale).asinh();
        if self.floor.is_some() { bisect(plain, plain + 1.0, BISECTIONS, |u| self.value(u) < value) } else { plain }
    }

    /// Whether a branch is followed as far as this coordinate.
    pub fn contains(self, u: f64) -> bool {
        let value = self.value(u);
        value.abs() < self.reach && (!self.nonnegative || value > self.floor.unwrap_or(0.0))
    }
}
