//! Variables that decay past the smallest floats.
//!
//! Such a variable is set to zero, which is right to any precision for as long as it stays down. Its logarithm is
//! followed roughly from there, so that a run in which it would come back is ended rather than shown without it.

use super::field::Field;
use super::step::Step;

const FAINT: f64 = 1e-290;

#[derive(Clone, Debug, Default)]
pub struct Fade {
    /// Each faded variable, with the logarithm of its size over `FAINT`.
    faded: Vec<(usize, f64)>,
}

impl Fade {
    /// Updates the start of `step`, after `elapsed` time. Gives a variable that has come back, if there is one.
    pub fn follow(&mut self, field: &mut Field, step: &mut Step, elapsed: f64) -> Option<usize> {
        let is_faint = |value: f64| value != 0.0 && value.abs() < FAINT;
        if self.faded.is_empty() && !step.start.iter().any(|&value| is_faint(value)) {
            return None;
        }
        let (mut probe, mut rates) = (step.start.clone(), step.start_rate.clone());
        self.faded.retain(|&(i, _)| step.start[i] == 0.0);
        for (i, log) in &mut self.faded {
            probe[*i] = FAINT;
            field.rates(step.t, &probe, &mut rates);
            probe[*i] = 0.0;
            *log += elapsed * (rates[*i] - step.start_rate[*i]) / FAINT;
            // Halfway back up: far from mattering yet, and too far to be an error of this rough sum.
            if *log > -FAINT.ln() / 2.0 {
                return Some(*i);
            }
        }
        let faint: Vec<usize> = (0..probe.len()).filter(|&i| is_faint(probe[i])).collect();
        if faint.is_empty() {
            return None;
        }
        for &i in &faint {
            (probe[i], field.zeroed[i]) = (0.0, true);
        }
        field.rates(step.t, &probe, &mut rates);
        // One that something else still feeds is not fading.
        if faint.iter().all(|&i| rates[i] == 0.0) {
            self.faded.extend(faint.iter().map(|&i| (i, (step.start[i].abs() / FAINT).ln())));
            (step.start, step.start_rate) = (probe, rates);
        }
        None
    }
}
