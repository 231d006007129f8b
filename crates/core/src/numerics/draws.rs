//! The random numbers of a run. An address goes in, and the number at that address comes out.
//!
//! They come from Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), which has no state: it scrambles a counter under
//! a key. So a number does not depend on which others were drawn, or on which worker drew it. Links rely on every
//! detail here, which must never change:
//!
//! | Part | Holds |
//! | --- | --- |
//! | The key | The seed |
//! | The counter | The time in two words, the run over 4, and the source with the draw's purpose |
//! | The four words that come out | The draws of four runs in a row |

use super::elementary::ln;
use rand_philox::{philox4x32_10, u32_to_unit_f64};

/// The runs that share one block of the generator.
pub const RUNS_PER_BLOCK: usize = 4;
/// A moment's last bits are rounded away, so that 3 × 0.1 and 0.3 are one moment.
const ROUNDED_BITS: u32 = 12;

/// Draws for different purposes are independent.
#[derive(Clone, Copy)]
enum Purpose {
    Moment,
    Midpoint,
    Minimum,
    Sign,
}

/// Which run of which ensemble.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Draws {
    pub seed: u64,
    /// Counted from 0.
    pub run: u32,
}

impl Default for Draws {
    fn default() -> Draws {
        Draws { seed: 1, run: 0 }
    }
}

impl Draws {
    /// The standard normal number that a step or an event reads from a source at the time `t`.
    pub fn normal(self, source: usize, t: f64) -> f64 {
        normal_quantile(self.uniform(Purpose::Moment, source, moment(t)))
    }

    /// The same for this run and those after it. The run and their count are multiples of [`RUNS_PER_BLOCK`].
    pub fn normals(self, source: usize, t: f64, normals: &mut [f64]) {
        let runs = (self.run..).step_by(RUNS_PER_BLOCK);
        for (run, uniforms) in runs.zip(normals.as_chunks_mut().0) {
            *uniforms = Draws { run, ..self }.block(Purpose::Moment, source, moment(t)).map(u32_to_unit_f64);
        }
        for value in normals {
            *value = normal_quantile(*value);
        }
    }

    /// The standard normal number that places a source's Brownian path at `t`, the middle of an interval.
    pub fn midpoint(self, source: usize, t: f64) -> f64 {
        normal_quantile(self.uniform(Purpose::Midpoint, source, t.to_bits()))
    }

    /// The uniform number that sets how low a series dips in the interval that starts at `t`.
    pub fn minimum(self, series: usize, t: f64) -> f64 {
        self.uniform(Purpose::Minimum, series, t.to_bits())
    }

    /// 1 or −1, for a source in the step that starts at `t`.
    pub fn sign(self, source: usize, t: f64) -> f64 {
        1f64.copysign(self.uniform(Purpose::Sign, source, t.to_bits()) - 0.5)
    }

    /// It is never 0 or 1.
    fn uniform(self, purpose: Purpose, source: usize, time: u64) -> f64 {
        u32_to_unit_f64(self.block(purpose, source, time)[self.run as usize % RUNS_PER_BLOCK])
    }

    #[inline]
    fn block(self, purpose: Purpose, source: usize, time: u64) -> [u32; RUNS_PER_BLOCK] {
        let halves = |whole: u64| [whole as u32, (whole >> u32::BITS) as u32];
        let [low, high] = halves(time);
        let stream = (source as u32) << u8::BITS | purpose as u32;
        philox4x32_10([low, high, self.run / RUNS_PER_BLOCK as u32, stream], halves(self.seed))
    }
}

fn moment(t: f64) -> u64 {
    // Adding zero makes −0 into 0.
    ((t + 0.0).to_bits().wrapping_add(1 << (ROUNDED_BITS - 1))) >> ROUNDED_BITS
}

/// The inverse of the standard normal distribution function, to nine figures, by Acklam's rational approximations.
/// Unlike a ziggurat or the polar method it rejects nothing, so one address always makes one number.
#[inline]
pub(super) fn normal_quantile(p: f64) -> f64 {
    const TAIL: f64 = 0.02425;
    #[rustfmt::skip]
    const MIDDLE: [[f64; 6]; 2] = [
        [-39.69683028665376, 220.9460984245205, -275.9285104469687, 138.357751867269, -30.66479806614716, 2.506628277459239],
        [-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1.0],
    ];
    #[rustfmt::skip]
    const LOWER_TAIL: [[f64; 6]; 2] = [
        [-0.007784894002430293, -0.3223964580411365, -2.400758277161838, -2.549732539343734, 4.374664141464968, 2.938163982698783],
        [0.0, 0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1.0],
    ];

    let offset = p - 0.5;
    if offset.abs() <= 0.5 - TAIL {
        offset * ratio(&MIDDLE, offset * offset)
    } else {
        ratio(&LOWER_TAIL, (-2.0 * ln(0.5 - offset.abs())).sqrt()).copysign(offset)
    }
}

/// The ratio of two polynomials, whose highest powers come first.
#[inline(always)]
fn ratio([top, bottom]: &[[f64; 6]; 2], x: f64) -> f64 {
    let horner = |c: &[f64; 6]| ((((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]) * x + c[5];
    horner(top) / horner(bottom)
}
