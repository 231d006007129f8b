//! The fixes that take pasted equations to a running model in one click: they set aside the prose and the equations'
//! numbers, part names such as `rN` into their factors, and give every missing value and start a slider.

use super::builtins::Builtin;
use super::compile::{compile, statement_lines};
use super::declarations::{Declarations, Meaning};
use super::error::ErrorKind;
use super::fixes::{Fix, edited};
use super::hints::MAX_PRODUCT_LENGTH;
use super::keywords::Keyword;
use super::layout::number_or_factor;
use super::name::{Name, is_greek};
use super::syntax::Symbol;
use crate::text::list;

/// Not 1, at which `1 - q` is zero and a logistic stock starts at its capacity and never moves.
const NEW_VALUE: &str = "0.5 [0, 2]";
const NEW_START: &str = "1 [0, 10]";
/// A name with more unknown plain letters than this is taken for a word: `Eqx` is a product, and `capacity` is not.
const MAX_NEW_LETTERS: usize = 2;
/// The most products that a button names.
const MAX_IN_LABEL: usize = 6;
/// A line is taken for prose if it has this many words, each of at least [`WORD_LENGTH`] letters.
const PROSE_WORDS: usize = 2;
const WORD_LENGTH: usize = 3;

pub const REMOVE_NUMBERS: &str = "Remove the equations' numbers";

/// Every step from a paste to a model at once. `None` unless that takes more than one.
pub fn tidied(pasted: &str) -> Option<Fix> {
    let mut steps = Vec::new();
    let mut text: String =
        pasted.split_inclusive('\n').flat_map(|line| [if is_prose(line) { "# " } else { "" }, line]).collect();
    if text != pasted {
        steps.push("Make the prose a comment".to_owned());
    }
    if matches!(*compile(&text).err()?.kind, ErrorKind::NumberOrFactor(_)) {
        text = without_equation_numbers(&text)?;
        steps.push(REMOVE_NUMBERS.to_owned());
    }
    if steps.is_empty() {
        return None;
    }

    let sliders = || Some(Fix { label: "And add the missing sliders".into(), text: with_sliders(&text)? });
    let Fix { label: last, text } = with_products(&text).or_else(sliders)?;
    let mut label = steps.remove(0);
    for step in steps.iter().chain([&last]) {
        label += &format!(", {}{}", step[..1].to_ascii_lowercase(), &step[1..]);
    }
    Some(Fix { label, text })
}

/// Words with no sign of mathematics. The bottom of a fraction, which a PDF puts on a line of its own, is not prose.
fn is_prose(line: &str) -> bool {
    let is_word = |word: &&str| {
        word.len() >= WORD_LENGTH && word.bytes().all(|letter| letter.is_ascii_alphabetic()) && !is_greek(word)
    };
    let mut words = line.split([' ', ',', '.', ':', '\n']).filter(|word| !word.is_empty()).peekable();
    let is_statement =
        words.peek().is_some_and(|first| *first == "noise" || Keyword::named(&first.to_ascii_lowercase()).is_some());
    let has_sign = line.contains(|c| "=<>+−*/^\\#%".contains(c)) || line.contains("- ");
    !is_statement && !has_sign && words.filter(is_word).count() >= PROSE_WORDS
}

pub fn without_equation_numbers(text: &str) -> Option<String> {
    let lines = statement_lines(text).ok()?;
    let numbered = lines.iter().filter(|line| number_or_factor(line).is_some());
    let numbers = numbered.map(|line| line.bytes(line.tokens.len() - "(1)".len()..line.tokens.len()));
    Some(edited(text, numbers.map(|bytes| (bytes, String::new())).collect()))
}

/// The values and the starts that a text lacks, if that is all that stops it.
fn missing(text: &str) -> Option<(Vec<String>, Vec<String>)> {
    match *compile(text).err()?.kind {
        ErrorKind::Missing { values, starts, .. } => Some((values, starts)),
        ErrorKind::UnknownName(name, _) => Some((vec![name], Vec::new())),
        ErrorKind::NoStart(name) => Some((Vec::new(), vec![name])),
        _ => None,
    }
}

/// Adds a line for all that is missing. A variable `N` starts at `N0`, if the model has that.
pub fn with_sliders(text: &str) -> Option<String> {
    let (values, starts) = missing(text)?;
    let lines = statement_lines(text).ok()?;
    let declarations = Declarations::read(&lines).ok()?;

    // Once `e` has a value, `e^x` would be its power.
    let mut edits = Vec::new();
    for tokens in lines.iter().flat_map(|line| line.tokens.windows(3)).filter(|_| values.iter().any(|name| name == "e"))
    {
        if tokens[0].is_word("e") && tokens[1].is('^') {
            edits.push((tokens[0].bytes.clone(), "exp(1)".to_owned()));
        }
    }

    let mut whole = edited(text, edits).trim_end().to_owned() + "\n";
    for variable in &starts {
        let start = declarations.spelling(&Name::new(&format!("{variable}0")).key).unwrap_or(NEW_START);
        whole += &format!("{variable}(0) = {start}\n");
    }
    for name in &values {
        whole += &format!("{name} = {NEW_VALUE}\n");
    }
    Some(whole)
}

/// Reads as a product each missing name that looks like one, and then adds what is still missing.
pub fn with_products(text: &str) -> Option<Fix> {
    let (values, _) = missing(text)?;
    let lines = statement_lines(text).ok()?;
    let products = products(&Declarations::read(&lines).ok()?, &values, text.contains('\\'));
    if products.is_empty() {
        return None;
    }

    let mut edits = Vec::new();
    for line in &lines {
        for (index, token) in line.tokens.iter().enumerate() {
            let Some((_, product)) = products.iter().find(|(name, _)| token.is_word(&name.key)) else { continue };
            let is_exponent =
                line.tokens[..index].iter().rfind(|before| !before.is_any("+-")).is_some_and(|before| before.is('^'));
            // Spaces and not stars, so that `x/Ky` is still refused as reading two ways.
            edits.push((token.bytes.clone(), if is_exponent { format!("({product})") } else { product.clone() }));
        }
    }
    let parted = edited(text, edits);

    let mut names: Vec<&str> = products.iter().take(MAX_IN_LABEL).map(|(name, _)| name.spelling.as_str()).collect();
    names.extend((products.len() > MAX_IN_LABEL).then_some("the like"));
    let label = format!("Read {} as {}", list(&names, "and"), if names.len() == 1 { "a product" } else { "products" });
    Some(match with_sliders(&parted) {
        Some(text) => Fix { label: label + ", and add the missing sliders", text },
        None => Fix { label, text: parted },
    })
}

/// The missing names that look like products, each with its factors and spaces between them.
fn products(declarations: &Declarations, missing: &[String], is_latex: bool) -> Vec<(Name, String)> {
    let meaning = |piece: &str| declarations.meaning(&Name::new(piece).key);
    let is_variable = |piece: &&str| matches!(meaning(piece), Some(Meaning::Symbol(Symbol::Variable(_))));
    let is_defined = |piece: &str| meaning(piece).is_some() || piece == "t";
    let parted: Vec<Vec<&str>> = missing.iter().map(|name| pieces(name, &is_defined)).collect();

    // The factors of one product are known when the next is judged, so `rx` and `qx` tell what `rq` is.
    let mut known: Vec<&str> = missing.iter().map(String::as_str).collect();
    let mut is_product = vec![false; missing.len()];
    for _ in 0..2 {
        for (pieces, is_product) in parted.iter().zip(&mut is_product) {
            let is_new_letter = |piece: &&&str| piece.len() == 1 && !is_defined(piece) && !known.contains(piece);
            let new_letters = pieces.iter().filter(is_new_letter).count();
            // LaTeX sets letters side by side as a product, whatever they are.
            let is_likely = is_latex || pieces.iter().any(is_variable) || matches!(pieces[..], [_, "t"]);
            if !*is_product && pieces.len() > 1 && new_letters <= if is_likely { MAX_NEW_LETTERS } else { 0 } {
                *is_product = true;
                known.extend(pieces.iter().filter(|piece| piece.len() == 1));
            }
        }
    }
    let all = missing.iter().zip(parted).zip(is_product);
    all.filter(|(_, is_product)| *is_product).map(|((name, pieces), _)| (Name::new(name), pieces.join(" "))).collect()
}

/// Cuts a name into the longest pieces that are defined, or are one letter with its subscript. None if that fails.
fn pieces<'n>(name: &'n str, is_defined: &dyn Fn(&str) -> bool) -> Vec<&'n str> {
    let is_symbol = |piece: &str| {
        let name = Name::new(piece);
        let (base, subscript) = name.parts();
        let is_word = name.key.contains('_') && subscript.chars().all(char::is_alphabetic);
        base.chars().count() == 1 && (is_word || subscript.chars().all(|c| c.is_ascii_digit()))
    };
    let mut pieces = Vec::new();
    let mut rest = if name.len() > MAX_PRODUCT_LENGTH { "" } else { name };
    while !rest.is_empty() {
        let fits = |&end: &usize| {
            let next_starts_a_name = rest.get(end..).is_some_and(|next| next.chars().take(1).all(char::is_alphabetic));
            next_starts_a_name
                && (is_defined(&rest[..end])
                    || is_symbol(&rest[..end])
                    || end == rest.len() && Builtin::named(rest).is_some())
        };
        let Some(end) = (1..=rest.len()).rev().find(fits) else { return Vec::new() };
        pieces.push(&rest[..end]);
        rest = &rest[end..];
    }
    pieces
}
