//! A running error bound (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3): how much of a
//! computed value may be rounding error. It has the value's own units, so it can serve as an absolute tolerance.

use super::evaluator::Evaluator;
use super::instruction::{Code, Instruction};
use super::operator::{Binary, Unary};

/// The most that a result can lose by underflow, beyond its relative error.
const SMALLEST_FLOAT: f64 = 0f64.next_up();

impl Evaluator<f64> {
    /// Whether some result of the last run is zero only because it is too small for a float.
    pub fn has_underflowed(&self) -> bool {
        self.tape.body.iter().any(|instruction| {
            let is_ordinary = |k: usize| {
                let operand = self.registers[instruction.operands[k] as usize];
                operand != 0.0 && operand.is_finite()
            };
            self.registers[instruction.result as usize] == 0.0
                && match instruction.code {
                    Code::Unary(Unary::Exp | Unary::Square) => is_ordinary(0),
                    Code::Mul | Code::Div | Code::Binary(Binary::Pow) => is_ordinary(0) && is_ordinary(1),
                    _ => false,
                }
        })
    }

    /// Writes a bound on the rounding error of each of the first outputs of the last run. `errors` is scratch space.
    pub fn rounding_errors(&self, errors: &mut Vec<f64>, bounds: &mut [f64]) {
        let values = &self.registers;

        // The arguments have been rounded once. Whatever is fixed counts as exact, since it is the same in every run.
        errors.clear();
        errors.extend(values[..self.tape.arguments].iter().map(|value| f64::EPSILON * value.abs()));
        errors.resize(values.len(), 0.0);

        for instruction in &self.tape.body {
            errors[instruction.result as usize] = error_of(instruction, values, errors);
        }

        for (bound, &register) in bounds.iter_mut().zip(&self.tape.outputs) {
            *bound = errors[register as usize];
        }
    }
}

/// The error that a result inherits from its operands, and its own. A bound that is not finite counts as zero.
#[inline]
fn error_of(instruction: &Instruction, values: &[f64], errors: &[f64]) -> f64 {
    let [a, b, _] = instruction.operands.map(|register| values[register as usize]);
    let [error_a, error_b, error_c] = instruction.operands.map(|register| errors[register as usize]);
    let value = values[instruction.result as usize];

    let inherited = match instruction.code {
        Code::Add | Code::Sub => error_a + error_b,
        Code::Mul => error_a * b.abs() + error_b * a.abs(),
        Code::Div => (error_a + error_b * value.abs()) / b.abs(),
        Code::Select if a == 0.0 => error_c,
        Code::Select => error_b,
        Code::Unary(Unary::Sign | Unary::Floor) => 0.0,
        Code::Binary(Binary::Less | Binary::LessEq | Binary::Equal | Binary::Prefer) => 0.0,
        Code::Unary(_) | Code::Binary(_) => {
            let perturbed = instruction.apply(|k| if k == 0 { a + error_a } else { b + error_b });
            (perturbed - value).abs()
        }
    };
    let underflow = if value.is_normal() || a == 0.0 || b == 0.0 { 0.0 } else { SMALLEST_FLOAT };

    let error = inherited + f64::EPSILON * value.abs() + underflow;
    if error.is_finite() { error } else { 0.0 }
}
