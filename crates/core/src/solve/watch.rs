//! Finds the first moment in a step at which the regime stops fitting.
//!
//! Looking only at a step's end would miss a season that opens and closes within it. So guards are evaluated in
//! interval arithmetic over the step, and the stretches that cannot be cleared are halved, level by level.

use super::field::Field;
use crate::expression::{Evaluator, Interval, Number};
use crate::language::Setup;

/// How often a stretch is halved.
const DEPTH: usize = 44;
const MOST_STRETCHES: usize = 64;
/// A formula of time can switch thousands of times in one step. Below this depth, and at any depth for the state,
/// which is smooth on the scale of a step, an unbroken row of stretches is taken for overestimation.
const CROWDED_DEPTH: usize = 12;

/// What could make the regime change within a stretch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Doubt {
    None,
    State,
    Time,
}

pub enum Finding {
    /// The regime fits up to this time, which is the step's end unless the step held too much to search.
    Clear(f64),
    Event(f64),
}

#[derive(Clone, Debug)]
pub struct Watch {
    guards: Evaluator<Interval>,
    rates: Evaluator<Interval>,
    state: Vec<f64>,
    scratch: Vec<f64>,
}

impl Watch {
    pub fn new(field: &Field, setup: &Setup) -> Watch {
        let (system, evaluator) = (&field.system, |tape| Evaluator::new(tape, |input| setup.get(input)));
        Watch {
            guards: evaluator(&system.guards),
            rates: evaluator(&system.rates),
            state: vec![0.0; system.size],
            scratch: vec![0.0; system.size],
        }
    }

    /// Searches the trajectory's last step, which ends at `to`.
    pub fn search(&mut self, field: &mut Field, from: f64, mut to: f64, noise: &[f64]) -> Finding {
        if field.system.switches.is_empty() && field.held.is_empty() && stays_positive(field) {
            return Finding::Clear(to);
        }
        // The latest time known to fit, and the earliest known not to.
        let mut found = self.is_outdated(field, to, noise).then_some((from, to));
        let mut stretches = vec![(from, to)];
        for depth in 0..DEPTH {
            let (mut halves, mut timed) = (Vec::new(), false);
            for &(a, b) in &stretches {
                let middle = a + (b - a) / 2.0;
                let doubt = self.doubt(field, a, b, noise);
                timed |= doubt == Doubt::Time;
                if doubt == Doubt::None || middle <= a || middle >= b {
                    continue;
                }
                halves.push((a, middle));
                if self.is_outdated(field, middle, noise) {
                    found = Some((a, middle));
                    break;
                }
                halves.push((middle, b));
                found = found.map(|(fits, fails)| (fits.max(middle), fails));
            }
            let unbroken =
                halves.len() > MOST_STRETCHES && halves[..MOST_STRETCHES].windows(2).all(|pair| pair[0].1 == pair[1].0);
            if halves.is_empty() || (unbroken && (depth > CROWDED_DEPTH || !timed)) {
                break;
            }
            if halves.len() > MOST_STRETCHES {
                halves.truncate(MOST_STRETCHES);
                (to, found) = (halves[MOST_STRETCHES - 1].1, None);
            }
            stretches = halves;
        }
        found.map_or(Finding::Clear(to), |(fits, fails)| Finding::Event(self.locate(field, fits, fails, noise)))
    }

    fn locate(&mut self, field: &mut Field, mut fits: f64, mut fails: f64, noise: &[f64]) -> f64 {
        for _ in 0..64 {
            let middle = fits + (fails - fits) / 2.0;
            if middle <= fits || middle >= fails {
                break;
            }
            if self.is_outdated(field, middle, noise) { fails = middle } else { fits = middle }
        }
        fails
    }

    fn is_outdated(&mut self, field: &mut Field, t: f64, noise: &[f64]) -> bool {
        field.state_at(t, &mut self.state);
        field.is_outdated(t, &mut self.state, noise, &mut self.scratch)
    }

    fn doubt(&mut self, field: &mut Field, a: f64, b: f64, noise: &[f64]) -> Doubt {
        let system = field.system.clone();
        field.work += 8 * (self.guards.cost() + self.rates.cost()) + 40 * system.first_mode();
        let cause = |timed: bool| if timed { Doubt::Time } else { Doubt::State };
        let arguments = self.guards.arguments();
        arguments.iter_mut().zip(field.rates.arguments()).for_each(|(range, value)| *range = Interval::point(*value));
        arguments[0] = Interval::new(a, b);
        let mut doubt = Doubt::None;
        let present = (0..system.size).map(|i| (i, 0.0, system.lagged.len()));
        let lags = system.lagged.iter().zip(&field.delays).enumerate().map(|(k, (&i, &delay))| (i, delay, k));
        for ((i, delay, cursor), range) in present.chain(lags).zip(&mut arguments[1..]) {
            *range = field.past.enclose(i, a - delay, b - delay, &mut field.cursors[cursor]);
            if range.lo < 0.0 && system.populations.contains(&i) {
                *range = Interval::new(0.0, range.hi.max(0.0));
                doubt = doubt.max(if cursor == system.lagged.len() { Doubt::State } else { Doubt::None });
            }
        }
        if !field.held.is_empty() {
            let rates = self.rates.call(arguments);
            let rising = field.held.iter().filter(|&&i| rates.output(i).hi > noise[i]);
            doubt = rising.map(|&i| cause(system.timed_rates[i])).fold(doubt, Doubt::max);
        }
        for (k, (switch, guard)) in system.switches.iter().zip(self.guards.run().outputs()).enumerate() {
            let (mode, possible) = (field.modes()[k], Interval::unary(switch.reading, guard));
            if !possible.is_empty() && (possible.lo != mode || possible.hi != mode) && field.is_watched(k) {
                doubt = doubt.max(cause(switch.timed));
            }
        }
        doubt
    }
}

/// A quick bound that spares most steps the search.
fn stays_positive(field: &Field) -> bool {
    field.past.last().is_some_and(|(_, _, polynomials)| {
        field
            .system
            .populations
            .iter()
            .all(|&i| polynomials[i][0] + polynomials[i][1..].iter().map(|c| c.min(0.0)).sum::<f64>() >= 0.0)
    })
}
