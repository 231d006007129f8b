//! Sample points for searches and tests. They come from SplitMix64 (Steele, Lea and Flood 2014) with a fixed seed, so a
//! result is the same on every run and machine.

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

#[derive(Clone, Debug)]
pub struct Random(SplitMix64);

impl Default for Random {
    fn default() -> Self {
        Random(SplitMix64::seed_from_u64(0))
    }
}

impl Random {
    /// From 0 up to 1. It takes as many of the generator's bits as a number holds exactly.
    pub fn uniform(&mut self) -> f64 {
        let bits = self.0.next_u64() >> (u64::BITS - f64::MANTISSA_DIGITS);
        bits as f64 / (1u64 << f64::MANTISSA_DIGITS) as f64
    }

    /// A factor within this many powers of ten of 1, with a uniform logarithm.
    pub fn factor(&mut self, decades: f64) -> f64 {
        10f64.powf(decades * (2.0 * self.uniform() - 1.0))
    }
}
