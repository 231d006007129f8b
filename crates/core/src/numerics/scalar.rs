//! Searches along one variable that need no derivative: bisection for the end of a condition, and golden sections
//! (Kiefer 1953) for a maximum. Each takes a bracket and a number of rounds, so its cost is known beforehand.

/// The reciprocal of the golden ratio: the share of the bracket that each round keeps.
const GOLDEN: f64 = 0.618_033_988_749_895;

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

#[derive(Clone, Copy)]
struct Sample {
    x: f64,
    value: f64,
}

/// Where a function with one maximum between `low` and `high` has it.
pub fn golden_section(mut low: f64, mut high: f64, rounds: usize, mut function: impl FnMut(f64) -> f64) -> f64 {
    let mut sample = |x: f64| Sample { x, value: function(x) };
    let mut left = sample(high - GOLDEN * (high - low));
    let mut right = sample(low + GOLDEN * (high - low));

    for _ in 0..rounds {
        if left.value < right.value {
            low = left.x;
            left = right;
            right = sample(low + GOLDEN * (high - low));
        } else {
            high = right.x;
            right = left;
            left = sample(high - GOLDEN * (high - low));
        }
    }
    if left.value < right.value { right.x } else { left.x }
}
