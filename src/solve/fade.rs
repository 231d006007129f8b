//! Variables that decay past the smallest floats.
//!
//! Such a variable is set to zero, which is right to any precision for as long as it stays down. Its logarithm is
//! followed roughly from there, so that a run in which it would come back is ended rather than shown without it.

use super::field::Field;
use super::step::Step;

const FAINT: f64 = 1e-290;
/// Below this, a product of two variables can underflow although neither does.
const SMALL: f64 = 1e-140;
/// The size at which a faded variable's growth rate is tried.
const PROBE: f64 = 1e-100;

#[derive(Clone, Debug)]
struct Faded {
    variable: usize,
    /// Those that faded together are tried in the proportions that they had.
    probe: f64,
    log: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Fade {
    faded: Vec<Faded>,
}

impl Fade {
    pub fn is_idle(&self) -> bool {
        self.faded.is_empty()
    }

    /// Updates the start of `step`, after `elapsed` time. Gives a variable that has come back, if there is one.
    pub fn follow(&mut self, field: &mut Field, step: &mut Step, elapsed: f64) -> Option<usize> {
        let is_below = |i: usize, limit: f64| step.start[i] != 0.0 && step.start[i].abs() < limit;
        if self.faded.is_empty() && !(0..step.start.len()).any(|i| is_below(i, SMALL)) {
            return None;
        }
        let (mut state, mut rates) = (step.start.clone(), step.start_rate.clone());
        self.faded.retain(|faded| step.start[faded.variable] == 0.0);
        self.faded.iter().for_each(|faded| state[faded.variable] = faded.probe);
        field.rates(step.t, &state, &mut rates);
        for Faded { variable, probe, log } in &mut self.faded {
            *log += elapsed * (rates[*variable] - step.start_rate[*variable]) / *probe;
            // Far from mattering yet, and too far up to be an error of this rough sum.
            if *log > PROBE.ln() / 2.0 {
                return Some(*variable);
            }
        }
        let underflows = (0..state.len()).any(|i| {
            is_below(i, SMALL) && step.noise[i] > 1e-9 * step.start_rate[i].abs().max(step.start[i].abs() / elapsed)
        });
        let faint: Vec<usize> =
            (0..state.len()).filter(|&i| is_below(i, if underflows { PROBE } else { FAINT })).collect();
        let largest = faint.iter().map(|&i| step.start[i].abs()).reduce(f64::max)?;
        state.copy_from_slice(&step.start);
        for &i in &faint {
            (state[i], field.zeroed[i]) = (0.0, true);
        }
        field.rates(step.t, &state, &mut rates);
        // One that something else still feeds is not fading.
        if faint.iter().all(|&i| rates[i] == 0.0) {
            let faded = |&variable: &usize| {
                let value: f64 = step.start[variable];
                Faded { variable, probe: value / largest * PROBE, log: value.abs().ln() }
            };
            self.faded.extend(faint.iter().map(faded));
            (step.start, step.start_rate) = (state, rates);
        }
        None
    }
}
