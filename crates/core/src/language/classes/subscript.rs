//! Finds the pieces of class notation among a line's tokens, and works out the whole number that a subscript stands for.

use crate::language::declarations::{Declarations, DeclaredLine, LineKind};
use crate::language::lower::Lowering;
use crate::language::name::Name;
use crate::language::parser::Parser;
use crate::language::statements::Statements;
use crate::language::token::{Line, Token, TokenKind};
use std::ops::Range;

/// The index of the first token outside all brackets that passes a test, or that closes a bracket opened before these.
pub fn find_outside(tokens: &[Token], is_wanted: &dyn Fn(&Token) -> bool) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().position(|token| {
        let is_found = depth == 0 && (is_wanted(token) || token.nesting() < 0);
        depth += token.nesting();
        is_found
    })
}

/// The index of the first of these marks that lies outside all brackets.
pub fn find_mark(tokens: &[Token], marks: &str) -> Option<usize> {
    find_outside(tokens, &|token| token.is_any(marks)).filter(|&at| tokens[at].is_any(marks))
}

/// The index of the bracket that closes the one at `open`.
pub fn closing(tokens: &[Token], open: usize) -> Option<usize> {
    Some(open + 1 + find_outside(&tokens[open + 1..], &|_| false)?)
}

pub fn split_at_commas(mut tokens: &[Token]) -> Vec<&[Token]> {
    let mut pieces = Vec::new();
    while let Some(comma) = find_mark(tokens, ",") {
        pieces.push(&tokens[..comma]);
        tokens = &tokens[comma + 1..];
    }
    pieces.push(tokens);
    pieces
}

/// What the square brackets after the name at `at` hold, unless that is a step, as in `N[t+1]`. The name may have primes.
///
/// `layout` has made most square brackets round, so the text says which were typed square.
pub fn after(source: &str, tokens: &[Token], at: usize) -> Option<Range<usize>> {
    let open = at + 1 + tokens[at + 1..].iter().take_while(|token| token.is('\'')).count();
    let bracket = tokens.get(open).filter(|token| token.is_any("(["))?;
    source.get(bracket.bytes.clone()).filter(|typed| typed.ends_with(['[', '［']))?;

    let inside = open + 1..closing(tokens, open)?;
    let is_step = tokens[inside.clone()].iter().any(|token| token.is_word("t"));
    (!is_step || find_mark(&tokens[inside.clone()], ",").is_some()).then_some(inside)
}

/// The `x` of a name `dx`, if `rest` goes on to the bottom of `dx[i]/dt`.
pub fn differentiated(name: &Name, rest: &[Token]) -> Option<Name> {
    let mut next = rest.iter().filter(|token| token.nesting() == 0).skip_while(|token| token.is_word("t"));
    let is_over_time = next.next()?.is('/') && next.next().is_some_and(|word| word.is_word("dt") || word.is_word("d"));
    (is_over_time && name.key.len() > 1 && name.key.starts_with('d'))
        .then(|| Name::new(&name.spelling.chars().skip(1).collect::<String>()))
}

/// The value of a formula of numbers, if that is a whole number. The parser and the expression graph do the arithmetic.
pub fn whole_number(line: &Line) -> Option<i32> {
    let value = match line.tokens[..] {
        [] => return None,
        [Token { kind: TokenKind::Number(value), .. }] => value,
        _ => {
            let declarations = Declarations::default();
            let declared = DeclaredLine { line, kind: LineKind::Formula(Name::new("")), body: 0 };
            let mut parser = Parser::new(&declarations, &declared);
            let expr = parser.comparison().ok().filter(|expr| expr.is_of_numbers() && parser.rest().is_empty())?;

            let statements = Statements::default();
            let mut lowering = Lowering::new(&statements, &[]).ok()?;
            let node = lowering.node(&expr, line.start()).ok()?;
            lowering.graph.value(node)?
        }
    };
    (f64::from(value as i32) == value).then_some(value as i32)
}
