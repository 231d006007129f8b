//! The short loop for ordinary explicit steps. Any step in which something unusual may happen is left to the driver.

use super::EventKind;
use super::System;
use super::dopri::STIFF;
use super::driver::{Driver, MOST_STEPS_READ, Stop};
use super::pacer::Progress;
use super::stride::HEAD;
use super::tableau::{NODES, growth};
use crate::expression::Evaluator;
use crate::language::Setup;

/// The most steps between two looks at rounding and underflow.
const BATCH: usize = 64;

pub struct Cruise {
    stride: Evaluator<f64>,
    outputs: Vec<f64>,
    /// The driver's own steps to wait for, after a batch that got nowhere.
    rest: usize,
    /// The count of steps when rounding was last measured.
    measured: usize,
}

impl Cruise {
    pub fn new(system: &System, setup: &Setup) -> Option<Cruise> {
        let stride = Evaluator::new(system.stride.as_ref()?, |input| setup.get(input));
        Some(Cruise { stride, outputs: vec![0.0; 7 * system.size + 4], rest: 0, measured: 0 })
    }
}

#[inline(always)]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

impl Driver {
    /// Takes a batch of steps, and says whether there were any.
    pub(super) fn cruise(&mut self, cruise: &mut Cruise) -> Result<bool, Stop> {
        cruise.rest = cruise.rest.saturating_sub(1);

        if cruise.rest > 0 || self.pacer.implicit || !self.run.field.held.is_empty() {
            return Ok(false);
        }
        let (from, most) = (self.step.t, self.fade.patience(&self.step.start).unwrap_or(BATCH));
        let taken = self.strides(cruise, most);
        if taken == 0 {
            cruise.rest = 4;
            return Ok(false);
        }
        let (own, _) = cruise.stride.arguments()[HEAD..].as_chunks::<3>();
        for ((value, rate), own) in self.step.start.iter_mut().zip(&mut self.step.start_rate).zip(own) {
            (*value, *rate) = (own[0], own[1]);
        }
        let elapsed = self.step.t - from;
        if let Some(variable) = self.fade.follow(&mut self.run.field, &mut self.step, elapsed) {
            return Err((EventKind::Underflow, variable));
        }
        self.note_zeros();
        if self.run.steps() >= cruise.measured + BATCH / 2 || most == 1 {
            cruise.measured = self.run.steps();
            self.measure_noise();
        }
        Ok(true)
    }

    fn strides(&mut self, Cruise { stride, outputs, .. }: &mut Cruise, most: usize) -> usize {
        let (shortest, longest, delay) = (100.0 * self.shortest(), self.span / 8.0, self.kinks.shortest_delay());
        let (step, field) = (&mut self.step, &mut self.run.field);
        let (n, work) = (step.start.len(), 6 * field.work_per_call() + 60);
        stride.arguments()[1] = step.rtol;
        for (i, own) in stride.arguments()[HEAD..HEAD + 3 * n].as_chunks_mut::<3>().0.iter_mut().enumerate() {
            *own = [step.start[i], step.start_rate[i], step.noise[i]];
        }
        let (mut t, mut proposal, mut taken, mut rejected) = (step.t, self.proposal, 0, false);
        let stop = self.kinks.after(t + shortest / 100.0).min(self.end);
        while taken < most && t < stop && !self.pacer.implicit {
            let mut h = least(proposal, longest);
            for (&length, cursor) in field.delays.iter().zip(&mut field.cursors) {
                let read = field
                    .past
                    .locate(t - length, cursor)
                    .and_then(|step| field.past.starts().get(step + MOST_STEPS_READ));
                h = read.map_or(h, |last| least(h, last - (t - length)));
            }
            h = if h < 3.0 * delay { least(h, delay) } else { h };
            let end = if t + 1.01 * h >= stop { stop } else { t + h };
            h = end - t;
            if h < shortest || h > delay * (1.0 + 1e-9) {
                break;
            }
            let arguments = stride.arguments();
            arguments[0] = h;
            for (k, values) in arguments[HEAD + 3 * n..].as_chunks_mut::<5>().0.iter_mut().enumerate() {
                let (variable, since) = (field.system.lagged[k], t - field.delays[k]);
                field.past.values(variable, NODES.map(|node| since + node * h), &mut field.cursors[k], values);
                if values[0] < 0.0 || values[1] < 0.0 || values[2] < 0.0 || values[3] < 0.0 || values[4] < 0.0 {
                    field.clamp_lag(variable, values);
                }
            }
            stride.run_into(outputs);
            field.work += work;
            let (own, &[error, lowest, by_rate, by_value]) = outputs.as_chunks::<7>() else { break };
            if error > 1.0 && error < 1e4 && !rejected {
                (proposal, rejected) = (h * growth(error), true);
                self.run.rejected += 1;
                continue;
            }
            if !(error <= 1.0 && lowest >= 0.0) {
                break;
            }
            let growth = least(growth(error), if rejected { 1.0 } else { 8.0 });
            proposal = if growth > 1.0 && proposal > h * growth { proposal } else { h * growth };
            field.past.push_each(t, h, own.iter().map(|own| [own[0], own[1], own[2], own[3], own[4]]));
            for (next, own) in stride.arguments()[HEAD..].as_chunks_mut::<3>().0.iter_mut().zip(own) {
                (next[0], next[1]) = (own[5], own[6]);
            }
            (t, taken, rejected) = (end, taken + 1, false);
            self.pacer.record(Progress { t, work: field.work }, || h * by_rate > STIFF * by_value);
        }
        if self.pacer.implicit {
            self.radau.forget();
        }
        (step.t, self.proposal) = (t, proposal);
        taken
    }
}
