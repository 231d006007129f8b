//! Many runs of a model that steps, side by side. Each is a lane of one tape, and no trajectory is kept.
//!
//! It gives the very numbers that `iteration` gives, several times as fast. It knows nothing of events, or of why a run
//! stops, and leaves such runs to `iteration`.

use super::arguments::Layout;
use super::right_hand_side::UNLOCKED;
use super::system::System;
use crate::expression::{Evaluator, LANES, Row, Rows};
use crate::language::Setup;
use crate::numerics::Draws;
use std::sync::Arc;

/// The most steps that a lag may reach back, so that its past takes half a megabyte at most.
const LONGEST_LAG: f64 = 1000.0;

pub struct Lockstep {
    system: Arc<System>,
    setup: Setup,
    tape: Rows,
    /// For each lag, its variable over as many steps as it reaches back. A step's place is its number modulo that.
    pasts: Vec<Vec<Row>>,
    next: Vec<Row>,
    /// The number of the present step, counting the start as 0.
    step: usize,
}

impl Lockstep {
    /// There is none for a system that it cannot run.
    pub fn new(system: &Arc<System>, setup: &Setup) -> Option<Lockstep> {
        let mut evaluator = Evaluator::new(system.whole_step.as_ref()?, |input| setup.get(input));
        evaluator.arguments()[system.layout.modes()].fill(UNLOCKED);
        let past = |delay: &Option<f64>| {
            let steps = delay.filter(|steps| steps.fract() == 0.0 && (0.0..=LONGEST_LAG).contains(steps))?;
            Some(vec![[0.0; LANES]; steps as usize + 1])
        };
        Some(Lockstep {
            system: system.clone(),
            setup: setup.clone(),
            tape: Rows::new(evaluator),
            pasts: setup.delays.iter().map(past).collect::<Option<_>>()?,
            next: vec![[0.0; LANES]; system.size()],
            step: 0,
        })
    }

    /// Starts the runs from this number on, which is a multiple of [`crate::numerics::RUNS_PER_BLOCK`].
    pub fn start(&mut self, first_run: u32) {
        self.setup.draws = Draws { run: first_run, ..self.setup.draws };
        self.step = 0;
        for (row, &value) in self.next.iter_mut().zip(&self.setup.initial) {
            row.fill(value);
        }
        for (past, &variable) in self.pasts.iter_mut().zip(&self.system.lagged) {
            past.fill(self.next[variable]);
        }
        self.evaluate();
    }

    pub fn step(&self) -> usize {
        self.step
    }

    /// Takes a step, unless some run has no finite next state.
    pub fn advance(&mut self) -> bool {
        let mut is_finite = true;
        for (variable, next) in self.next.iter_mut().enumerate() {
            let least = if self.system.is_population(variable) { 0.0 } else { f64::NEG_INFINITY };
            for (next, &value) in next.iter_mut().zip(self.tape.output(variable)) {
                is_finite &= value.abs() < f64::INFINITY;
                *next = if value < least { least } else { value };
            }
        }
        self.step += 1;
        self.evaluate();
        is_finite
    }

    /// A variable or a formula at the present step.
    pub fn series(&self, series: usize) -> &Row {
        self.next.get(series).unwrap_or_else(|| self.tape.output(series))
    }

    fn evaluate(&mut self) {
        let layout = self.system.layout;
        let t = self.setup.time[0] + self.step as f64;
        let arguments = self.tape.arguments();
        arguments[Layout::TIME].fill(t);
        arguments[layout.state()].copy_from_slice(&self.next);

        for ((lag, past), &variable) in
            arguments[layout.lags()].iter_mut().zip(&mut self.pasts).zip(&self.system.lagged)
        {
            let length = past.len();
            past[self.step % length] = self.next[variable];
            *lag = past[(self.step + 1) % length];
        }
        for (source, row) in arguments[layout.noise()].iter_mut().enumerate() {
            self.setup.draws.normals(source, t, row);
        }
        self.tape.run();
    }
}
