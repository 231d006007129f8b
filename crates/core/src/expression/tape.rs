//! Flattens some of a graph's nodes to a list of instructions, so that evaluating them is one plain loop.
//!
//! A tape is built once for a model, and shared by every run of it. So parameters are not written into it as numbers.
//! They are fixed inputs, and all that depends on them alone is set apart in a prelude, which is run once for each
//! evaluator.

use super::graph::{Graph, Input, Node, Op};
use super::instruction::{Code, Instruction};
use super::wasm::{self, Generated, INSTALLER};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Generating code takes about as long as this many runs of a tape.
const RUNS_BEFORE_GENERATING: usize = 1000;
/// Each register becomes a local. Browsers limit a function's locals, and compile a long one slowly.
const MOST_GENERATED_REGISTERS: usize = 20_000;

/// The first registers are the arguments. Every other node has one register, which nothing else writes.
#[derive(Debug, Default)]
pub struct Tape {
    /// The number of arguments.
    pub(super) arguments: usize,
    /// The number of registers.
    pub(super) registers: usize,
    /// The registers that hold plain numbers.
    pub(super) constants: Vec<(u32, f64)>,
    /// The registers that hold inputs other than the arguments.
    pub(super) fixed_inputs: Vec<(u32, Input)>,
    /// The instructions that do not depend on the arguments.
    pub(super) prelude: Vec<Instruction>,
    /// The instructions that do.
    pub(super) body: Vec<Instruction>,
    /// The register of each output.
    pub(super) outputs: Vec<u32>,
    interpreted_runs: AtomicUsize,
    /// Empty until generating has been tried, and `None` if that failed.
    generated: OnceLock<Option<Generated>>,
}

impl Tape {
    /// `arguments` are the inputs that change from call to call. All others are fixed when an evaluator is made.
    pub fn new(graph: &Graph, arguments: &[Input], outputs: &[Node]) -> Arc<Tape> {
        let mut tape = Tape { arguments: arguments.len(), ..Tape::default() };
        let argument_registers: HashMap<Input, u32> = arguments.iter().copied().zip(0..).collect();
        let mut register_of: HashMap<Node, u32> = HashMap::new();
        // For each register so far, whether it depends on the arguments.
        let mut changes = vec![true; arguments.len()];

        for node in graph.reachable(outputs) {
            let op = graph.op(node);
            if let Op::Input(input) = op
                && let Some(&register) = argument_registers.get(&input)
            {
                register_of.insert(node, register);
                continue;
            }

            let mut operands = [0; 3];
            let mut is_changing = false;
            for (register, operand) in operands.iter_mut().zip(op.operands()) {
                *register = register_of[&operand];
                is_changing |= changes[*register as usize];
            }

            let result = changes.len() as u32;
            tape.push(op, operands, result, is_changing);
            register_of.insert(node, result);
            changes.push(is_changing);
        }

        tape.registers = changes.len();
        tape.outputs = outputs.iter().map(|node| register_of[node]).collect();
        Arc::new(tape)
    }

    fn push(&mut self, op: Op, operands: [u32; 3], result: u32, is_changing: bool) {
        let code = match op {
            Op::Input(input) => return self.fixed_inputs.push((result, input)),
            Op::Const(bits) => return self.constants.push((result, f64::from_bits(bits))),
            Op::Unary(op, _) => Code::Unary(op),
            Op::Binary(op, ..) => Code::binary(op),
            Op::Select(..) => Code::Select,
        };
        let instructions = if is_changing { &mut self.body } else { &mut self.prelude };
        instructions.push(Instruction { code, operands, result });
    }

    /// A measure of the work in one call, in operations.
    pub fn cost(&self) -> usize {
        self.body.len() + self.arguments + self.outputs.len()
    }

    /// The body as installed WebAssembly, once there is some.
    #[inline(always)]
    pub(super) fn generated(&self) -> Option<&Generated> {
        self.generated.get()?.as_ref()
    }

    /// Counts a run that generated code could have done, and generates it once there have been enough.
    pub(super) fn count_interpreted_run(&self) {
        let Some(install) = INSTALLER.get() else { return };
        let is_due = self.interpreted_runs.fetch_add(1, Relaxed) == RUNS_BEFORE_GENERATING;
        if is_due && self.registers <= MOST_GENERATED_REGISTERS {
            self.generated.get_or_init(|| install(&wasm::module(self.registers, &self.body, &self.outputs)));
        }
    }
}
