//! Runs a tape: arguments go in, and the values of its outputs come out.
//!
//! An evaluator owns the registers, so a run allocates nothing, and many evaluators can share one tape.

use super::graph::Input;
use super::instruction::Instruction;
use super::operator::Number;
use super::tape::Tape;
use std::sync::Arc;

/// A tape with its registers, which hold floats or intervals.
#[derive(Clone, Debug)]
pub struct Evaluator<N> {
    pub(super) tape: Arc<Tape>,
    pub(super) registers: Vec<N>,
}

impl<N: Number> Evaluator<N> {
    /// `fixed_input` gives the value of each input that is not an argument.
    pub fn new(tape: &Arc<Tape>, fixed_input: impl Fn(Input) -> f64) -> Self {
        let mut registers = vec![N::constant(0.0); tape.registers];
        for &(register, value) in &tape.constants {
            registers[register as usize] = N::constant(value);
        }
        for &(register, input) in &tape.fixed_inputs {
            registers[register as usize] = N::constant(fixed_input(input));
        }

        execute(&tape.prelude, &mut registers);
        Evaluator { tape: tape.clone(), registers }
    }

    /// The arguments of the next run. They keep their values from one run to the next.
    pub fn arguments(&mut self) -> &mut [N] {
        &mut self.registers[..self.tape.arguments]
    }

    /// Runs the tape on the arguments as they stand.
    pub fn run(&mut self) -> &Self {
        execute(&self.tape.body, &mut self.registers);
        self
    }

    /// Sets all the arguments, and runs the tape.
    pub fn call(&mut self, arguments: &[N]) -> &Self {
        self.arguments().copy_from_slice(arguments);
        self.run()
    }

    /// Like [`Evaluator::call`], with the arguments in two parts.
    pub fn call_with(&mut self, first: &[N], rest: &[N]) -> &Self {
        let (head, tail) = self.arguments().split_at_mut(first.len());
        head.copy_from_slice(first);
        tail.copy_from_slice(rest);
        self.run()
    }

    /// One output of the last run.
    #[inline]
    pub fn output(&self, index: usize) -> N {
        self.registers[self.tape.outputs[index] as usize]
    }

    /// The outputs of the last run.
    pub fn outputs(&self) -> impl Iterator<Item = N> {
        self.tape.outputs.iter().map(|&register| self.registers[register as usize])
    }

    /// A measure of the work in one run, in operations.
    pub fn cost(&self) -> usize {
        self.tape.cost()
    }
}

impl Evaluator<f64> {
    /// Runs the tape and writes its outputs, by generated code once there is some. Generated code writes no register,
    /// so [`Evaluator::outputs`] and [`Evaluator::rounding_errors`] cannot follow this.
    #[inline(always)]
    pub fn run_into(&mut self, outputs: &mut [f64]) {
        match self.tape.generated() {
            Some(generated) if outputs.len() == self.tape.outputs.len() => {
                (generated.run)(self.registers.as_ptr(), outputs.as_mut_ptr())
            }
            _ => self.interpret_into(outputs),
        }
    }

    fn interpret_into(&mut self, outputs: &mut [f64]) {
        for (value, output) in outputs.iter_mut().zip(self.run().outputs()) {
            *value = output;
        }
        self.tape.count_interpreted_run();
    }
}

fn execute<N: Number>(instructions: &[Instruction], registers: &mut [N]) {
    for instruction in instructions {
        registers[instruction.result as usize] = instruction.apply(|k| registers[instruction.operands[k] as usize]);
    }
}
