//! Searches along one variable, and a seeded source of sample points.

/// The point between `yes` and `no` at which `holds` stops being true, from the side where it still is.
pub fn bisect(mut yes: f64, mut no: f64, rounds: usize, mut holds: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..rounds {
        let middle = yes + (no - yes) / 2.0;
        if middle == yes || middle == no {
            break;
        }
        if holds(middle) { yes = middle } else { no = middle }
    }
    yes
}

/// Where a function with one peak between `low` and `high` has it, by golden sections.
pub fn peak(mut low: f64, mut high: f64, rounds: usize, mut height: impl FnMut(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let mut inner = [high - GOLDEN * (high - low), low + GOLDEN * (high - low)].map(|x| (x, height(x)));
    for _ in 0..rounds {
        let rises = inner[0].1 < inner[1].1;
        if rises {
            low = inner[0].0
        } else {
            high = inner[1].0
        }
        let x = if rises { low + GOLDEN * (high - low) } else { high - GOLDEN * (high - low) };
        inner = if rises { [inner[1], (x, height(x))] } else { [(x, height(x)), inner[0]] };
    }
    inner[usize::from(inner[0].1 < inner[1].1)].0
}

/// The same numbers on every run and machine (SplitMix64).
#[derive(Clone, Debug, Default)]
pub struct Dice(u64);

impl Dice {
    /// From 0 up to 1.
    pub fn roll(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ z >> 31) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A factor within this many powers of ten of 1.
    pub fn factor(&mut self, decades: f64) -> f64 {
        10f64.powf(decades * (2.0 * self.roll() - 1.0))
    }
}
