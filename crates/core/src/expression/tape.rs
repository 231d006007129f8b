//! A graph flattened to instructions over registers, and the machine that runs them.

use super::wasm::{Generated, INSTALLER};
use super::{Binary, Graph, Input, Node, Number, Op, Unary};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

/// Compiling takes about as long as this many runs of a tape.
const WORTH_COMPILING: usize = 1000;
/// Browsers limit a function's locals, and compile a long one slowly.
const MOST_COMPILED: usize = 20_000;

/// The four commonest operators have codes of their own, which saves a second dispatch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Code {
    Add,
    Sub,
    Mul,
    Div,
    Unary(Unary),
    Binary(Binary),
    Select,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub code: Code,
    pub operands: [u32; 3],
    pub result: u32,
}

impl Instruction {
    #[inline(always)]
    pub fn apply<N: Number>(self, operand: impl Fn(usize) -> N) -> N {
        let (a, b) = (operand(0), operand(1));
        match self.code {
            Code::Add => N::binary(Binary::Add, a, b),
            Code::Sub => N::binary(Binary::Sub, a, b),
            Code::Mul => N::binary(Binary::Mul, a, b),
            Code::Div => N::binary(Binary::Div, a, b),
            Code::Unary(op) => N::unary(op, a),
            Code::Binary(op) => N::binary(op, a, b),
            Code::Select => N::select(a, b, operand(2)),
        }
    }
}

/// The first registers are the arguments. Whatever does not depend on them is computed once, in the prelude.
#[derive(Debug)]
pub struct Tape {
    pub(super) arguments: usize,
    pub(super) registers: usize,
    constants: Vec<(u32, f64)>,
    settings: Vec<(u32, Input)>,
    prelude: Vec<Instruction>,
    pub(super) body: Vec<Instruction>,
    pub(super) outputs: Vec<u32>,
    /// The calls of [`Evaluator::run_into`] before there was generated code.
    calls: AtomicUsize,
    generated: OnceLock<Option<Generated>>,
}

impl Tape {
    /// `arguments` are the inputs that change from call to call. All others are set when a machine is made.
    pub fn new(graph: &Graph, arguments: &[Input], outputs: &[Node]) -> Arc<Tape> {
        let places: HashMap<Input, u32> = arguments.iter().copied().zip(0..).collect();
        let mut register: HashMap<Node, u32> = HashMap::new();
        let mut changes = vec![true; arguments.len()];
        let (mut constants, mut settings, mut prelude, mut body) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for node in graph.reachable(outputs) {
            let (op, result) = (graph.op(node), changes.len() as u32);
            let code = match op {
                Op::Input(input) if places.contains_key(&input) => {
                    register.insert(node, places[&input]);
                    continue;
                }
                Op::Input(input) => {
                    settings.push((result, input));
                    None
                }
                Op::Const(bits) => {
                    constants.push((result, f64::from_bits(bits)));
                    None
                }
                Op::Unary(op, _) => Some(Code::Unary(op)),
                Op::Binary(Binary::Add, ..) => Some(Code::Add),
                Op::Binary(Binary::Sub, ..) => Some(Code::Sub),
                Op::Binary(Binary::Mul, ..) => Some(Code::Mul),
                Op::Binary(Binary::Div, ..) => Some(Code::Div),
                Op::Binary(op, ..) => Some(Code::Binary(op)),
                Op::Select(..) => Some(Code::Select),
            };
            let mut operands = [0; 3];
            let mut changing = false;
            for (slot, operand) in operands.iter_mut().zip(op.operands()) {
                *slot = register[&operand];
                changing |= changes[*slot as usize];
            }
            let list = if changing { &mut body } else { &mut prelude };
            list.extend(code.map(|code| Instruction { code, operands, result }));
            register.insert(node, result);
            changes.push(changing);
        }
        let outputs = outputs.iter().map(|node| register[node]).collect();
        Arc::new(Tape {
            arguments: arguments.len(),
            registers: changes.len(),
            constants,
            settings,
            prelude,
            body,
            outputs,
            calls: AtomicUsize::new(0),
            generated: OnceLock::new(),
        })
    }

    /// A measure of the work in one call.
    pub fn cost(&self) -> usize {
        self.body.len() + self.arguments + self.outputs.len()
    }
}

/// A tape with its registers.
#[derive(Clone, Debug)]
pub struct Evaluator<N> {
    pub(super) tape: Arc<Tape>,
    pub(super) registers: Vec<N>,
}

impl<N: Number> Evaluator<N> {
    /// `setting` gives the inputs that are not arguments.
    pub fn new(tape: &Arc<Tape>, setting: impl Fn(Input) -> f64) -> Self {
        let mut registers = vec![N::constant(0.0); tape.registers];
        for &(register, value) in &tape.constants {
            registers[register as usize] = N::constant(value);
        }
        for &(register, input) in &tape.settings {
            registers[register as usize] = N::constant(setting(input));
        }
        execute(&tape.prelude, &mut registers);
        Evaluator { tape: tape.clone(), registers }
    }

    pub fn arguments(&mut self) -> &mut [N] {
        &mut self.registers[..self.tape.arguments]
    }

    pub fn run(&mut self) -> &Self {
        execute(&self.tape.body, &mut self.registers);
        self
    }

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

    #[inline]
    pub fn output(&self, index: usize) -> N {
        self.registers[self.tape.outputs[index] as usize]
    }

    pub fn outputs(&self) -> impl Iterator<Item = N> {
        self.tape.outputs.iter().map(|&register| self.registers[register as usize])
    }

    pub fn cost(&self) -> usize {
        self.tape.cost()
    }
}

impl Evaluator<f64> {
    /// Writes the outputs of a run, by generated code once there is some. The registers may be left as they were.
    #[inline(always)]
    pub fn run_into(&mut self, outputs: &mut [f64]) {
        match self.tape.generated.get() {
            Some(Some(generated)) if outputs.len() == self.tape.outputs.len() => {
                (generated.run)(self.registers.as_ptr(), outputs.as_mut_ptr())
            }
            _ => self.interpret_into(outputs),
        }
    }

    fn interpret_into(&mut self, outputs: &mut [f64]) {
        outputs.iter_mut().zip(self.run().outputs()).for_each(|(value, output)| *value = output);
        let tape = &self.tape;
        if let Some(install) = INSTALLER.get().filter(|_| tape.calls.fetch_add(1, Relaxed) == WORTH_COMPILING) {
            tape.generated.get_or_init(|| (tape.registers <= MOST_COMPILED).then(|| install(&tape.module()))?);
        }
    }
}

fn execute<N: Number>(instructions: &[Instruction], registers: &mut [N]) {
    for instruction in instructions {
        registers[instruction.result as usize] = instruction.apply(|k| registers[instruction.operands[k] as usize]);
    }
}
