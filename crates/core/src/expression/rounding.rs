//! A running error bound (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3): how much of a
//! computed value may be rounding noise. It has the value's own units, so it can serve as an absolute tolerance.

use super::tape::Code;
use super::{Binary, Evaluator, Unary};

impl Evaluator<f64> {
    /// Writes a bound on the rounding error of each of the first outputs of the last run. `errors` is scratch space.
    pub fn rounding_errors(&self, errors: &mut Vec<f64>, bounds: &mut [f64]) {
        let values = &self.registers;
        errors.clear();
        errors.extend(values[..self.tape.arguments].iter().map(|value| f64::EPSILON * value.abs()));
        errors.resize(values.len(), 0.0);
        for instruction in &self.tape.body {
            let [a, b, _] = instruction.operands.map(|register| values[register as usize]);
            let [ea, eb, ec] = instruction.operands.map(|register| errors[register as usize]);
            let value = values[instruction.result as usize];
            let inherited = match instruction.code {
                Code::Add | Code::Sub => ea + eb,
                Code::Mul => ea * b.abs() + eb * a.abs(),
                Code::Div => (ea + eb * value.abs()) / b.abs(),
                Code::Select if a == 0.0 => ec,
                Code::Select => eb,
                Code::Unary(Unary::Sign | Unary::Floor) => 0.0,
                Code::Binary(Binary::Less | Binary::LessEq | Binary::Equal | Binary::Prefer) => 0.0,
                Code::Unary(_) | Code::Binary(_) => {
                    (instruction.apply(|k| if k == 0 { a + ea } else { b + eb }) - value).abs()
                }
            };
            let underflow = if value.is_normal() || a == 0.0 || b == 0.0 { 0.0 } else { 0f64.next_up() };
            let error = inherited + f64::EPSILON * value.abs() + underflow;
            errors[instruction.result as usize] = if error.is_finite() { error } else { 0.0 };
        }
        for (bound, &register) in bounds.iter_mut().zip(&self.tape.outputs) {
            *bound = errors[register as usize];
        }
    }
}
