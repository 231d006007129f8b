//! One operation of a tape: it reads up to three registers and writes one.

use super::operator::{Binary, Number, Unary};

/// What an instruction does. The four commonest operators have codes of their own, which saves a second dispatch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Code {
    Add,
    Sub,
    Mul,
    Div,
    Unary(Unary),
    Binary(Binary),
    Select,
}

impl Code {
    pub fn binary(op: Binary) -> Code {
        match op {
            Binary::Add => Code::Add,
            Binary::Sub => Code::Sub,
            Binary::Mul => Code::Mul,
            Binary::Div => Code::Div,
            _ => Code::Binary(op),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub code: Code,
    /// The registers that are read. Places that the code does not use hold register 0.
    pub operands: [u32; 3],
    /// The register that is written.
    pub result: u32,
}

impl Instruction {
    /// The result, where `operand(k)` is the value of the `k`th operand.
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
