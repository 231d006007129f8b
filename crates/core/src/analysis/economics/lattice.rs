//! The equilibria on a lattice of efforts that spans many powers of ten, from which the search for a maximum starts.
//!
//! Each fleet has the same levels, as multiples of its scale. One or two fleets get every combination of levels. More
//! get a random sample of the combinations, and each fleet's levels with the others in port.

use super::surface::Look;
use super::{OperatingPoint, YieldSurface};
use crate::numerics::Random;
use crate::task;
use std::ops::RangeInclusive;

/// The levels below the dense ones, where yield is nearly in proportion to effort.
const LOW_LEVELS: [f64; 3] = [0.0, 1.0 / 256.0, 1.0 / 24.0];
/// The levels are dense over these powers of two, where a stock goes from lightly fished to lost.
const DENSE_DOUBLINGS: RangeInclusive<i32> = -3..=4;
/// The number of random combinations for three fleets or more.
const SAMPLES: usize = 700;
/// The chance that a fleet is in port in a random combination, since the best policy often leaves one there.
const IN_PORT: f64 = 0.25;

/// How finely the efforts are covered.
struct Resolution {
    levels_per_doubling: i32,
    /// The levels above the dense ones.
    high_levels: &'static [f64],
    /// A full search for equilibria is made once in this many sites.
    search_period: usize,
}

const ONE_FLEET: Resolution = Resolution {
    levels_per_doubling: 12,
    high_levels: &[22.0, 32.0, 48.0, 80.0, 160.0, 400.0, 2e3, 1e6],
    search_period: 2,
};
/// Coarser, since the number of sites is the square of the number of levels.
const SEVERAL_FLEETS: Resolution =
    Resolution { levels_per_doubling: 3, high_levels: &[32.0, 100.0, 1e3, 1e6], search_period: 11 };

/// Each site of a fishery with seasons takes many runs, and those at a very high effort are long.
const WITH_SEASONS: Resolution = Resolution { levels_per_doubling: 3, high_levels: &[32.0], search_period: 5 };

impl Resolution {
    fn levels(&self) -> Vec<f64> {
        let per_doubling = self.levels_per_doubling;
        let dense = DENSE_DOUBLINGS.start() * per_doubling..=DENSE_DOUBLINGS.end() * per_doubling;

        let mut levels = LOW_LEVELS.to_vec();
        levels.extend(dense.map(|k| (f64::from(k) / f64::from(per_doubling)).exp2()));
        levels.extend(self.high_levels);
        levels
    }
}

/// One combination of efforts.
pub struct Site {
    pub efforts: Vec<f64>,
    /// Every equilibrium there.
    pub points: Vec<OperatingPoint>,
    /// Indices among the sites.
    pub neighbours: Vec<usize>,
}

pub struct Lattice {
    /// With one fleet, they are in order of effort.
    pub sites: Vec<Site>,
}

impl Lattice {
    pub async fn new(surface: &mut YieldSurface<'_>) -> Lattice {
        let fleets = surface.scales.len();
        let resolution = match fleets {
            _ if surface.tapes.period.is_some() => WITH_SEASONS,
            1 => ONE_FLEET,
            _ => SEVERAL_FLEETS,
        };
        let levels = resolution.levels();
        let combinations: Vec<Vec<usize>> = match fleets {
            1 => (0..levels.len()).map(|level| vec![level]).collect(),
            2 => serpentine(levels.len()).map(Vec::from).collect(),
            _ => sample(fleets, levels.len()),
        };

        // A sample is sparse, so its neighbours are more levels apart.
        let radius = if fleets > 2 { fleets } else { 1 };
        let are_near = |a: &[usize], b: &[usize]| a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= radius);

        let mut sites = Vec::new();
        for (k, combination) in combinations.iter().enumerate() {
            let efforts: Vec<f64> =
                combination.iter().zip(&surface.scales).map(|(&level, scale)| levels[level] * scale).collect();
            let points = surface.points(&efforts, Look::every(resolution.search_period, k));
            let others = (0..combinations.len()).filter(|&other| other != k);
            let neighbours = others.filter(|&other| are_near(&combinations[other], combination)).collect();
            sites.push(Site { efforts, points, neighbours });
            task::pause().await;
        }
        Lattice { sites }
    }

    /// Whether some equilibrium with a catch is unstable, and none is stable.
    pub fn is_never_stable(&self) -> bool {
        let points = self.sites.iter().flat_map(|site| &site.points);
        let mut fished = points.filter(|point| point.has_catch()).peekable();
        fished.peek().is_some() && fished.all(|point| !point.stable)
    }
}

/// The row and column of each cell of a square grid, to and fro, so that each cell is next to the last.
pub fn serpentine(side: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..side * side).map(move |k| {
        let (row, along) = (k / side, k % side);
        [row, if row.is_multiple_of(2) { along } else { side - 1 - along }]
    })
}

/// Combinations of a level for each fleet, in order and each once.
fn sample(fleets: usize, levels: usize) -> Vec<Vec<usize>> {
    let mut random = Random::default();
    let mut random_level = || {
        if random.uniform() < IN_PORT {
            return 0;
        }
        // The mean of two draws favours the middle levels.
        ((random.uniform() + random.uniform()) * levels as f64 / 2.0) as usize
    };

    let mut combinations = vec![vec![0; fleets]];
    for _ in 1..SAMPLES {
        combinations.push((0..fleets).map(|_| random_level()).collect());
    }
    for fleet in 0..fleets {
        for level in 1..levels {
            let mut alone = vec![0; fleets];
            alone[fleet] = level;
            combinations.push(alone);
        }
    }

    combinations.sort();
    combinations.dedup();
    combinations
}
