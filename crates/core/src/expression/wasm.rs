//! A tape's body as a WebAssembly module, for whoever can install one.
//!
//! The module exports `run(registers, outputs)`, over the memory that it imports. Every operation is either one that
//! IEEE 754 fixes to the last bit or a call back to the tape's own code, so the two give the very same numbers.

use super::tape::{Code, Instruction};
use super::{Binary, Number, Tape, Unary};
use std::cell::Cell;
use wasm_encoder::{
    BlockType, CodeSection, EntityType, ExportKind, ExportSection, Function, FunctionSection, ImportSection, MemArg,
    MemoryType, Module, TypeSection, ValType,
};

/// An installed function, which is given up when this is dropped.
#[derive(Debug)]
pub struct Generated {
    pub run: extern "C" fn(*const f64, *mut f64),
    pub release: fn(usize),
}

impl Drop for Generated {
    fn drop(&mut self) {
        (self.release)(self.run as usize);
    }
}

pub type Installer = fn(&[u8]) -> Option<Generated>;

thread_local! {
    pub static INSTALLER: Cell<Option<Installer>> = const { Cell::new(None) };
}

#[rustfmt::skip]
const CALLED: [Code; 19] = {
    use {Code::Unary as One, Unary::*};
    [
        One(Exp), One(Ln), One(Log10), One(Sign), One(Sin), One(Cos), One(Tan), One(Asin), One(Acos), One(Atan),
        One(Sinh), One(Cosh), One(Tanh), One(Asinh), One(Acosh), One(Atanh),
        Code::Binary(Binary::Pow), Code::Binary(Binary::Hold), Code::Binary(Binary::Prefer),
    ]
};

/// What the module imports as `apply`.
pub extern "C" fn apply(which: u32, a: f64, b: f64) -> f64 {
    match CALLED.get(which as usize) {
        Some(Code::Unary(op)) => f64::unary(*op, a),
        Some(Code::Binary(op)) => f64::binary(*op, a, b),
        _ => f64::NAN,
    }
}

fn slot(index: usize) -> MemArg {
    MemArg { offset: 8 * index as u64, align: 3, memory_index: 0 }
}

impl Tape {
    /// The body keeps its results in locals, after the two arguments, and reads all else from the registers.
    fn function(&self) -> Function {
        let mut function = Function::new([(self.registers as u32, ValType::F64)]);
        let mut is_local = vec![false; self.registers];
        self.body.iter().for_each(|instruction| is_local[instruction.result as usize] = true);
        let get = |function: &mut Function, register: u32| {
            let mut emit = function.instructions();
            if is_local[register as usize] {
                emit.local_get(2 + register)
            } else {
                emit.local_get(0).f64_load(slot(register as usize))
            };
        };
        for &Instruction { code, operands: [a, b, c], result } in &self.body {
            let called = CALLED.iter().position(|&other| other == code);
            if let Some(which) = called {
                function.instructions().i32_const(which as i32);
            }
            let operands = match code {
                Code::Select => vec![b, c, a],
                Code::Unary(Unary::Neg | Unary::Sqrt | Unary::Abs | Unary::Floor) => vec![a],
                Code::Unary(_) => vec![a, a],
                _ => vec![a, b],
            };
            operands.into_iter().for_each(|register| get(&mut function, register));
            let mut emit = function.instructions();
            match code {
                _ if called.is_some() => emit.call(0),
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
                Code::Mul | Code::Unary(_) | Code::Binary(_) => emit.f64_mul(),
            }
            .local_set(2 + result);
            // A test of an undefined value is undefined.
            let tested: &[u32] = match code {
                Code::Select => &[a],
                Code::Binary(Binary::Less | Binary::LessEq | Binary::Equal) => &[a, b],
                _ => &[],
            };
            for &register in tested {
                (0..2).for_each(|_| get(&mut function, register));
                function
                    .instructions()
                    .f64_ne()
                    .if_(BlockType::Empty)
                    .f64_const(f64::NAN.into())
                    .local_set(2 + result)
                    .end();
            }
        }
        for (index, &register) in self.outputs.iter().enumerate() {
            function.instructions().local_get(1);
            get(&mut function, register);
            function.instructions().f64_store(slot(index));
        }
        function.instructions().end();
        function
    }

    pub(super) fn module(&self) -> Vec<u8> {
        let (mut types, mut imports) = (TypeSection::new(), ImportSection::new());
        types.ty().function([ValType::I32, ValType::F64, ValType::F64], [ValType::F64]);
        types.ty().function([ValType::I32; 2], []);
        imports.import("core", "apply", EntityType::Function(0));
        imports.import(
            "core",
            "memory",
            MemoryType { minimum: 0, maximum: None, memory64: false, shared: false, page_size_log2: None },
        );
        let mut module = Module::new();
        module.section(&types).section(&imports).section(FunctionSection::new().function(1));
        module
            .section(ExportSection::new().export("run", ExportKind::Func, 1))
            .section(CodeSection::new().function(&self.function()));
        module.finish()
    }
}
