//! Solves an equation that is linear in a rate for that rate, as `(1/N) N' = r` gives `N' = r N`.

use super::syntax::{Expr, Item, Part};

/// The terms of `coefficient × rate + rest`.
#[derive(Default)]
struct Linear {
    coefficient: Vec<Part>,
    rest: Vec<Part>,
}

/// The rate of this variable. `None` if the equation is not linear in it.
pub fn isolate(variable: usize, left: &Expr, right: &Expr) -> Option<Expr> {
    let mut whole = Linear::default();
    whole.add(variable, right, false)?;
    whole.add(variable, left, true)?;
    if whole.coefficient.is_empty() {
        return None;
    }
    for term in &mut whole.coefficient {
        term.inverse = !term.inverse;
    }

    let mut factors = vec![Part { inverse: false, expr: sum(whole.rest) }];
    multiply(&mut factors, sum(whole.coefficient), true);
    Some(if factors.len() == 1 { factors.remove(0).expr } else { Expr::Product(factors) })
}

fn sum(mut terms: Vec<Part>) -> Expr {
    match terms.as_slice() {
        [] => Expr::Number(0.0),
        [Part { inverse: false, .. }] => terms.remove(0).expr,
        _ => Expr::Sum(terms),
    }
}

/// Takes a product factor by factor, so that to divide by `1/N` is to multiply by `N`, which may then be zero.
fn multiply(factors: &mut Vec<Part>, expr: Expr, inverse: bool) {
    match expr {
        Expr::Number(1.0) => {}
        Expr::Product(parts) => {
            for part in parts {
                multiply(factors, part.expr, inverse ^ part.inverse);
            }
        }
        expr => factors.push(Part { inverse, expr }),
    }
}

impl Linear {
    /// Adds an expression, or subtracts it.
    fn add(&mut self, variable: usize, expr: &Expr, inverse: bool) -> Option<()> {
        let holds_rate = |expr: &Expr| expr.items().contains(&Item::Rate(variable));
        match expr {
            Expr::Number(0.0) => {}
            _ if !holds_rate(expr) => self.rest.push(Part { inverse, expr: expr.clone() }),
            Expr::Rate(_) => self.coefficient.push(Part { inverse, expr: Expr::Number(1.0) }),
            Expr::Sum(terms) => {
                for term in terms {
                    self.add(variable, &term.expr, inverse ^ term.inverse)?;
                }
            }
            Expr::Product(factors) => {
                let at = factors.iter().position(|factor| holds_rate(&factor.expr))?;
                if factors[at].inverse || factors[at + 1..].iter().any(|factor| holds_rate(&factor.expr)) {
                    return None;
                }
                let mut inner = Linear::default();
                inner.add(variable, &factors[at].expr, false)?;

                for (terms, inner) in [(&mut self.coefficient, inner.coefficient), (&mut self.rest, inner.rest)] {
                    if !inner.is_empty() {
                        let mut product = factors[..at].to_vec();
                        product.push(Part { inverse: false, expr: sum(inner) });
                        product.extend_from_slice(&factors[at + 1..]);
                        terms.push(Part { inverse, expr: Expr::Product(product) });
                    }
                }
            }
            _ => return None,
        }
        Some(())
    }
}
