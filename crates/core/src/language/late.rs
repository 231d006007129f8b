//! The parts of the language that the page's first download leaves out, since few links need them.
//!
//! They are called only through [`parts`]. Until they have come, a text that needs one is refused and never misread, and
//! the page then opens its link again.

use super::declarations::Declarations;
use super::error::{Error, ErrorKind, Hint};
use super::lexer::Scanner;
use super::model::Model;
use super::name::Name;
use super::syntax::Expr;
use super::token::{Line, Token};
use super::{classes, hints, isolate};
use std::sync::OnceLock;

pub(super) struct Parts {
    pub message: fn(&ErrorKind) -> String,
    pub hint: fn(&Declarations, &Name, &[Token]) -> Hint,
    pub tex: fn(&mut Scanner) -> Result<bool, Error>,
    pub isolate: fn(usize, &Expr, &Expr) -> Option<Expr>,
    pub classes: fn(Vec<Line>) -> Result<Model, Error>,
}

static PARTS: Parts = Parts {
    message: ErrorKind::message,
    hint: hints::hint,
    tex: Scanner::tex,
    isolate: isolate::isolate,
    classes: classes::compile,
};
static ADDED: OnceLock<&Parts> = OnceLock::new();

pub(super) fn parts() -> Option<&'static Parts> {
    if cfg!(feature = "staged") { ADDED.get().copied() } else { Some(&PARTS) }
}

pub fn add_late_parts() {
    ADDED.get_or_init(|| &PARTS);
}
