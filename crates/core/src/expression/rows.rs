//! Runs a tape for many sets of arguments at once. Each register holds a row of numbers, one for each lane.
//!
//! An instruction is then decoded once for a whole row, and becomes a plain loop whose turns do not wait for each
//! other. The numbers are the very ones that an [`Evaluator`] gives.

use super::evaluator::Evaluator;
use super::instruction::Code;
use super::operator::{Number, Unary};
use super::tape::Tape;
use std::sync::Arc;

/// Enough to make decoding cheap, and few enough for a small model's rows to stay in the processor's first cache.
pub const LANES: usize = 64;

pub type Row = [f64; LANES];

pub struct Rows {
    tape: Arc<Tape>,
    registers: Vec<Row>,
}

impl Rows {
    /// Every lane starts as a copy of the evaluator.
    pub fn new(Evaluator { tape, registers }: Evaluator<f64>) -> Rows {
        Rows { tape, registers: registers.into_iter().map(|value| [value; LANES]).collect() }
    }

    pub fn arguments(&mut self) -> &mut [Row] {
        &mut self.registers[..self.tape.arguments]
    }

    pub fn run(&mut self) {
        for instruction in &self.tape.body {
            // An instruction's operands all come before its result.
            let (earlier, later) = self.registers.split_at_mut(instruction.result as usize);
            let operands @ [a, b, _] = instruction.operands.map(|register| &earlier[register as usize]);
            let result = &mut later[0];
            match instruction.code {
                Code::Add => fill(result, |lane| a[lane] + b[lane]),
                Code::Sub => fill(result, |lane| a[lane] - b[lane]),
                Code::Mul => fill(result, |lane| a[lane] * b[lane]),
                Code::Div => fill(result, |lane| a[lane] / b[lane]),
                Code::Unary(Unary::Exp) => fill(result, |lane| f64::unary(Unary::Exp, a[lane])),
                _ => fill(result, |lane| instruction.apply(|k| operands[k][lane])),
            }
        }
    }

    /// One output of the last run.
    pub fn output(&self, index: usize) -> &Row {
        &self.registers[self.tape.outputs[index] as usize]
    }
}

/// The loop is unrolled, since WebAssembly's compilers spend as long on a turn of it as on the arithmetic.
#[inline(always)]
fn fill(row: &mut Row, value: impl Fn(usize) -> f64) {
    const UNROLLED: usize = 8;
    for (chunk, values) in row.as_chunks_mut::<UNROLLED>().0.iter_mut().enumerate() {
        for (lane, result) in values.iter_mut().enumerate() {
            *result = value(chunk * UNROLLED + lane);
        }
    }
}
