//! Generates WebAssembly: a tape's instructions go in, and the bytes of a module come out.
//!
//! This crate knows of no browser, so it cannot install the module. A host that can sets [`INSTALLER`], and without
//! one tapes are interpreted.
//!
//! The module exports `run(registers, outputs)`, over the memory that it imports. Every operation is either one that
//! IEEE 754 fixes to the last bit or a call back to the interpreter's own code, so the two give the very same numbers.

use super::instruction::{Code, Instruction};
use super::operator::{Binary, Number, Unary};
use std::cell::Cell;
use wasm_encoder::{
    BlockType, CodeSection, EntityType, ExportKind, ExportSection, Function, FunctionSection, ImportSection,
    InstructionSink, MemArg, MemoryType, Module, TypeSection, ValType,
};

/// An installed function, which is given up when this is dropped.
#[derive(Debug)]
pub struct Generated {
    /// Reads an evaluator's registers, and writes its outputs.
    pub run: extern "C" fn(*const f64, *mut f64),
    /// Takes the address of `run`.
    pub release: fn(usize),
}

impl Drop for Generated {
    fn drop(&mut self) {
        (self.release)(self.run as usize);
    }
}

/// Installs a module, or gives `None` if the host forbids that.
pub type Installer = fn(&[u8]) -> Option<Generated>;

thread_local! {
    pub static INSTALLER: Cell<Option<Installer>> = const { Cell::new(None) };
}

/// The operations that WebAssembly has no instruction for. Generated code passes [`apply`] a place in this list.
#[rustfmt::skip]
const CALLED_BACK: [Code; 18] = {
    use {Code::Unary as One, Unary::*};
    [
        One(Exp), One(Ln), One(Log10), One(Sign), One(Sin), One(Cos), One(Tan), One(Asin), One(Acos), One(Atan),
        One(Sinh), One(Cosh), One(Tanh), One(Asinh), One(Acosh), One(Atanh),
        Code::Binary(Binary::Pow), Code::Binary(Binary::Prefer),
    ]
};

/// What the module imports as `apply`. An operator with one operand ignores `b`.
pub extern "C" fn apply(which: u32, a: f64, b: f64) -> f64 {
    match CALLED_BACK.get(which as usize) {
        Some(Code::Unary(op)) => f64::unary(*op, a),
        Some(Code::Binary(op)) => f64::binary(*op, a, b),
        _ => f64::NAN,
    }
}

/// The index of the function `apply` in the module, and of its type.
const APPLY: u32 = 0;
/// The index of the function `run`, and of its type.
const RUN: u32 = 1;

/// The local that holds the address of the registers.
const REGISTERS_ADDRESS: u32 = 0;
/// The local that holds the address of the outputs.
const OUTPUTS_ADDRESS: u32 = 1;
/// After the two addresses comes a local for each register.
const FIRST_REGISTER_LOCAL: u32 = 2;

/// The module for a tape with this many registers, these instructions and these output registers.
pub(super) fn module(registers: usize, body: &[Instruction], outputs: &[u32]) -> Vec<u8> {
    let mut types = TypeSection::new();
    types.ty().function([ValType::I32, ValType::F64, ValType::F64], [ValType::F64]);
    types.ty().function([ValType::I32; 2], []);

    let memory = MemoryType { minimum: 0, maximum: None, memory64: false, shared: false, page_size_log2: None };
    let mut imports = ImportSection::new();
    imports.import("core", "apply", EntityType::Function(APPLY));
    imports.import("core", "memory", memory);

    let mut module = Module::new();
    module.section(&types);
    module.section(&imports);
    module.section(FunctionSection::new().function(RUN));
    module.section(ExportSection::new().export("run", ExportKind::Func, RUN));
    module.section(CodeSection::new().function(&run_function(registers, body, outputs)));
    module.finish()
}

fn run_function(registers: usize, body: &[Instruction], outputs: &[u32]) -> Function {
    let mut writer =
        Writer { function: Function::new([(registers as u32, ValType::F64)]), is_local: vec![false; registers] };
    for &instruction in body {
        writer.compute(instruction);
    }

    for (index, &register) in outputs.iter().enumerate() {
        writer.emit().local_get(OUTPUTS_ADDRESS);
        writer.push(register);
        writer.emit().f64_store(float_at(index));
    }

    writer.emit().end();
    writer.function
}

/// The place of a float in an array, from the array's address.
fn float_at(index: usize) -> MemArg {
    const BYTES: usize = size_of::<f64>();
    MemArg { offset: (BYTES * index) as u64, align: BYTES.ilog2(), memory_index: 0 }
}

/// Writes the code of `run`, which keeps its own results in locals and reads all else from the registers in memory.
struct Writer {
    function: Function,
    /// For each register, whether its value is in a local.
    is_local: Vec<bool>,
}

impl Writer {
    fn emit(&mut self) -> InstructionSink<'_> {
        self.function.instructions()
    }

    /// Puts a register's value on the stack.
    fn push(&mut self, register: u32) {
        if self.is_local[register as usize] {
            self.emit().local_get(FIRST_REGISTER_LOCAL + register);
        } else {
            self.emit().local_get(REGISTERS_ADDRESS).f64_load(float_at(register as usize));
        }
    }

    fn compute(&mut self, Instruction { code, operands: [a, b, c], result }: Instruction) {
        if code == Code::Binary(Binary::Hold) {
            return self.hold(a, b, result);
        }

        let called_back = CALLED_BACK.iter().position(|&other| other == code);
        if let Some(which) = called_back {
            self.emit().i32_const(which as i32);
        }

        let operands: &[u32] = match code {
            // WebAssembly takes the test last.
            Code::Select => &[b, c, a],
            Code::Unary(Unary::Neg | Unary::Sqrt | Unary::Abs | Unary::Floor) => &[a],
            // A square is a product, and `apply` always takes two numbers.
            Code::Unary(_) => &[a, a],
            _ => &[a, b],
        };
        for &register in operands {
            self.push(register);
        }

        if called_back.is_some() {
            self.emit().call(APPLY);
        } else {
            self.operate(code);
        }
        self.emit().local_set(FIRST_REGISTER_LOCAL + result);
        self.is_local[result as usize] = true;

        // A test of an undefined value is undefined, where WebAssembly would give true or false.
        let tested: &[u32] = match code {
            Code::Select => &[a],
            Code::Binary(Binary::Less | Binary::LessEq | Binary::Equal) => &[a, b],
            _ => &[],
        };
        for &register in tested {
            self.propagate_nan(register, result);
        }
    }

    /// Zero for a population that is absent and whose equation does not raise it, and else the equation's value.
    fn hold(&mut self, size: u32, rate: u32, result: u32) {
        self.emit().f64_const(0.0.into());
        self.push(rate);

        self.push(size);
        self.emit().f64_const(0.0.into()).f64_le();
        self.push(rate);
        self.emit().f64_const(0.0.into()).f64_gt().i32_eqz().i32_and();

        self.emit().select().local_set(FIRST_REGISTER_LOCAL + result);
        self.is_local[result as usize] = true;
    }

    /// Applies an operation that is not called back to the operands on the stack.
    fn operate(&mut self, code: Code) {
        let mut emit = self.emit();
        match code {
            Code::Add | Code::Binary(Binary::Add) => emit.f64_add(),
            Code::Sub | Code::Binary(Binary::Sub) => emit.f64_sub(),
            Code::Div | Code::Binary(Binary::Div) => emit.f64_div(),
            Code::Unary(Unary::Neg) => emit.f64_neg(),
            Code::Unary(Unary::Sqrt) => emit.f64_sqrt(),
            Code::Unary(Unary::Abs) => emit.f64_abs(),
            Code::Unary(Unary::Floor) => emit.f64_floor(),
            Code::Binary(Binary::Min) => emit.f64_min(),
            Code::Binary(Binary::Max) => emit.f64_max(),
            Code::Binary(Binary::Less) => emit.f64_lt().f64_convert_i32_u(),
            Code::Binary(Binary::LessEq) => emit.f64_le().f64_convert_i32_u(),
            Code::Binary(Binary::Equal) => emit.f64_eq().f64_convert_i32_u(),
            Code::Select => emit.f64_const(0.0.into()).f64_ne().select(),
            // Only products and squares are left.
            Code::Mul | Code::Unary(_) | Code::Binary(_) => emit.f64_mul(),
        };
    }

    /// Makes `result` NaN if `operand` is, which is when it differs from itself.
    fn propagate_nan(&mut self, operand: u32, result: u32) {
        self.push(operand);
        self.push(operand);
        self.emit().f64_ne().if_(BlockType::Empty);
        self.emit().f64_const(f64::NAN.into()).local_set(FIRST_REGISTER_LOCAL + result);
        self.emit().end();
    }
}
