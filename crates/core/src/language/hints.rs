//! Guesses what was meant by a name that the model does not define: a product with no `*`, a misspelling, or the
//! notation of another language. The [`Hint`] chooses the message, and the fix that the editor offers.

use super::builtins::{Builtin, RESERVED};
use super::declarations::{Declarations, Meaning};
use super::error::Hint;
use super::keywords::PREDEFINED;
use super::name::Name;
use super::syntax::Symbol;
use super::token::Token;
use crate::text::nearest;

/// The longest name, in bytes, that is tried as a product. The search takes the square of its length.
pub const MAX_PRODUCT_LENGTH: usize = 64;

/// The likeliest reason why a name has no value, given the tokens after it.
pub fn hint(declarations: &Declarations, name: &Name, after: &[Token]) -> Hint {
    let key = name.key.as_str();
    match (key, after) {
        ("and" | "or" | "not", _) => return Hint::Logic,
        (_, [slash, dt, ..]) if key.starts_with('d') && slash.is('/') && dt.is_word("dt") => {
            return Hint::Rate(key[1..].to_owned());
        }
        _ => {}
    }

    let spelling = |key: &str| declarations.spelling(key).unwrap_or(key).to_owned();
    // Where `Nt` is written for a step's present value, N times t would run and be wrong.
    let is_variable = |key: &&str| matches!(declarations.meaning(key), Some(Meaning::Symbol(Symbol::Variable(_))));
    if let Some(variable) = key.strip_suffix('t').filter(|key| declarations.is_stepped && is_variable(key)) {
        return Hint::Similar(spelling(variable));
    }
    if let Some(factors) = factors(declarations, key) {
        return Hint::Product(factors.into_iter().map(spelling).collect());
    }

    let is_called = after.first().is_some_and(|token| token.is('('));
    let functions = if is_called { RESERVED.as_slice() } else { &[] };
    let known = declarations.keys().chain(functions.iter().map(|(name, _)| *name)).chain(PREDEFINED);
    match nearest(key, known) {
        Some(other) => Hint::Similar(spelling(other)),
        None if is_called => Hint::Function,
        None => Hint::Define,
    }
}

/// The fewest known names that spell `key` when joined.
fn factors<'k>(declarations: &Declarations, key: &'k str) -> Option<Vec<&'k str>> {
    if key.len() > MAX_PRODUCT_LENGTH {
        return None;
    }
    let is_known = |part: &str| {
        declarations.meaning(part).is_some() || PREDEFINED.contains(&part) || Builtin::named(part).is_some()
    };

    // `best[n]` is the answer for the first `n` bytes.
    let mut best: Vec<Option<Vec<&str>>> = vec![Some(Vec::new())];
    for end in 1..=key.len() {
        let with_last_from = |start: usize| {
            let last = key.get(start..end).filter(|part| is_known(part))?;
            Some([best[start].as_deref()?, &[last]].concat())
        };
        best.push((0..end).filter_map(with_last_from).min_by_key(Vec::len));
    }
    best.pop().flatten()
}
