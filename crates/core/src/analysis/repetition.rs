//! Whether the last states of a model that steps repeat, and after how many steps.

use super::extremes::{NOISE, magnitude, width};

/// The longest cycle that is looked for, which allows for five doublings.
pub const LONGEST_CYCLE: usize = 32;
/// A cycle returns this close, as a share of each variable's swing.
const CLOSED: f64 = 1e-4;
/// A run that closes in on a cycle from alternate sides returns closer after two laps than after one. So a cycle has to
/// close this many times better than any that divides it.
const CLEARLY_BETTER: f64 = 100.0;
/// Swings are irregular if no number of steps brings the state back to within this share of them.
const WIDE_MISS: f64 = 0.02;
/// The returns are tested over at least this many steps, and irregular swings over this many.
const FEWEST_TESTED: usize = 8;
const FEWEST_FOR_IRREGULAR: usize = 30;
/// Swings are dying away or building up, and not irregular, if one quarter of the run has under this share of another's.
const LIKE_SWINGS: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    /// Of this many steps, which is at least two.
    Cycle(usize),
    /// The swings last, and come nowhere near to repeating.
    Irregular,
}

/// `curves` have each variable's value at every step. There is no answer for a run that rests or is still on its way.
pub fn repetition(curves: &[&[f64]]) -> Option<Repetition> {
    let count = curves.first()?.len();
    // The largest difference from the state this many steps before, over the last fifth of the run or more.
    let miss = |lag: usize, period: usize| {
        let from = count - (count / 5).max(FEWEST_TESTED).max(period).min(count - period);
        let mut worst: f64 = 0.0;
        for values in curves {
            let swing = width(&values[from - period..]);
            // A variable that is still, or has died away, does not count.
            if swing > NOISE * magnitude(values) {
                worst = (from..count).fold(worst, |worst, k| worst.max((values[k] - values[k - lag]).abs() / swing));
            }
        }
        worst
    };

    let mut nearest = f64::INFINITY;
    for period in 1..=LONGEST_CYCLE.min(count / 3) {
        let own = miss(period, period);
        if own <= CLOSED {
            let mut divisors = (1..period).filter(|&lag| period.is_multiple_of(lag));
            let is_shortest = divisors.all(|lag| miss(lag, period) > CLEARLY_BETTER * own.max(CLOSED / CLEARLY_BETTER));
            return (period > 1 && is_shortest).then_some(Repetition::Cycle(period));
        }
        nearest = nearest.min(own);
    }

    let keeps_swinging = |values: &&[f64]| {
        let (third, fourth) = values[count / 2..].split_at(count / 4);
        let [third, fourth] = [width(third), width(fourth)];
        third.min(fourth) > LIKE_SWINGS * third.max(fourth) && third > NOISE * magnitude(values)
    };
    let is_irregular = count >= FEWEST_FOR_IRREGULAR && nearest > WIDE_MISS && curves.iter().any(keeps_swinging);
    is_irregular.then_some(Repetition::Irregular)
}
