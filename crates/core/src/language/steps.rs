//! Recognises a model that steps, and rewrites its other notations as `x(t)` and `x(0)`.
//!
//! `x[t+1]` and `x_{t+1}` need nothing here, since `layout` has made their brackets round.

use super::name::Name;
use super::noise::{is_noise_line, source_names};
use super::token::{Line, Token, TokenKind, pattern};

/// Whether these tokens are `t + 1`.
pub fn is_next_time(tokens: &[Token]) -> bool {
    matches!(tokens, [t, plus, one] if t.is_word("t") && plus.is('+') && one.kind == TokenKind::Number(1.0))
}

/// Whether a line starts `x(t + 1) =`.
pub fn is_step(line: &Line) -> bool {
    pattern(line.left()) == "n(n+1)" && is_next_time(&line.tokens[2..5])
}

/// The variable of a left side that is no step but is meant as one, as `x(n+1)`, `x(t+1)/x(t)` and `x_t+1` are.
pub fn meant_to_step(line: &Line) -> Option<String> {
    let spelling = &line.left().first()?.name()?.spelling;
    match pattern(line.left()).as_str() {
        "n+1" => Some(spelling.strip_suffix('t')?.trim_end_matches('_').to_owned()).filter(|name| !name.is_empty()),
        left => (left.starts_with("n(n+") || left.starts_with("n(1+n")).then(|| spelling.clone()),
    }
}

/// In a model that steps, `x[0] =` is a start, `x{t}` is `x(t)`, and `x_t` is `x(t)` unless it has a line of its own.
pub fn rewrite(lines: &mut [Line]) {
    if !lines.iter().any(is_step) {
        return;
    }
    // One string, with a space on each side of every key, is quick to search however many lines there are.
    let mut defined = " ".to_owned();
    for name in lines.iter().filter_map(|line| line.left().first()?.name()) {
        defined = defined + &name.key + " ";
    }
    for name in lines.iter().filter(|line| is_noise_line(&line.tokens)).flat_map(|line| source_names(&line.tokens)) {
        defined = defined + name.key.trim_end_matches("_t") + " ";
    }
    let is_defined = |key: &str| defined.contains(&format!(" {key} "));

    for line in lines {
        if pattern(line.left()) == "n[0]" {
            line.tokens[1].kind = TokenKind::Punctuation('(');
            line.tokens[3].kind = TokenKind::Punctuation(')');
        }

        let lists_names = line.tokens[0].is_word("population") || is_noise_line(&line.tokens);
        for token in std::mem::take(&mut line.tokens) {
            // Layout has dropped those braces, which would leave a product with the time.
            let follows_a_brace = |last: &Token| line.source.get(last.bytes.end..token.bytes.start) == Some("{");
            if token.is_word("t")
                && line.tokens.last().is_some_and(|last| last.name().is_some() && follows_a_brace(last))
            {
                line.tokens.extend([token.with_mark('('), token.clone(), token.with_mark(')')]);
                continue;
            }

            let stem = |name: &Name| Some(Name::new(name.key.strip_suffix("_t").filter(|_| !is_defined(&name.key))?));
            let Some(stem) = token.name().and_then(stem).filter(|stem| is_defined(&stem.key)) else {
                line.tokens.push(token);
                continue;
            };
            line.tokens.push(token.with(TokenKind::Name(stem)));
            if !lists_names {
                line.tokens.push(token.with_mark('('));
                line.tokens.push(token.with(TokenKind::Name(Name::new("t"))));
                line.tokens.push(token.with_mark(')'));
            }
        }
    }
}
