//! Names: which spellings are the same name, and how one is typeset.
//!
//! A model is typed at a keyboard or pasted from a paper, so `alpha_1`, `alpha1` and `α₁` have to be one name. A
//! [`Name`] keeps its spelling for messages, and is compared by its key.

#[rustfmt::skip]
const GREEK: [(&str, char); 35] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("theta", 'θ'),
    ("eta", 'η'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'),
    ("omicron", 'ο'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'),
    ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'),
    ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'), ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

/// A name as it was written, with the key that all its spellings share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub spelling: String,
    /// Greek letters spelt out, plain digits, and no underscore before a digit: `α₁`, `alpha_1` and `alpha[1]` give
    /// `alpha1`.
    pub key: String,
}

impl Name {
    pub fn new(spelling: &str) -> Name {
        let mut key = String::new();
        let mut letters = spelling.chars().filter(|c| !matches!(c, '[' | ']')).map(plain_letter).peekable();
        while let Some(c) = letters.next() {
            let is_before_subscript =
                key.ends_with(char::is_alphabetic) && letters.peek().is_some_and(char::is_ascii_digit);
            match GREEK.iter().find(|(_, letter)| *letter == c) {
                Some((word, _)) => key.push_str(word),
                None if c == '_' && is_before_subscript => {}
                None => key.push(c),
            }
        }
        Name { spelling: spelling.to_owned(), key }
    }

    /// The letter or word on the line, and its subscript: `alpha12` is α and 12, `xR` is x and R.
    pub fn parts(&self) -> (String, String) {
        let key = self.key.as_str();
        let stem = key.trim_end_matches(|c: char| c.is_ascii_digit());
        let (base, subscript) = match (key.split_once('_'), stem.char_indices().next_back()) {
            (Some((base, subscript)), _) if !base.is_empty() && !subscript.is_empty() => (base, subscript),
            (_, Some((at, last))) if last.is_uppercase() && is_lower_case_letter(&stem[..at]) => key.split_at(at),
            _ => key.split_at(stem.len()),
        };
        (greek(base), greek(subscript))
    }

    /// The name for places that cannot hold MathML: `α₁`, `xR`.
    pub fn plain(&self) -> String {
        let (base, subscript) = self.parts();
        let lowered = |c: char| c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit));
        match subscript.chars().map(lowered).collect::<Option<String>>() {
            Some(digits) => base + &digits,
            None if self.key.contains('_') => format!("{base}_{subscript}"),
            None => base + &subscript,
        }
    }
}

/// The spelling of a Greek letter.
pub(super) fn greek_word(letter: char) -> Option<&'static str> {
    GREEK.iter().find(|(_, known)| *known == letter).map(|(word, _)| *word)
}

/// Whether this spells a Greek letter.
pub(super) fn is_greek(word: &str) -> bool {
    GREEK.iter().any(|(name, _)| *name == word)
}

fn greek(word: &str) -> String {
    GREEK.iter().find(|(name, _)| *name == word).map_or_else(|| word.to_owned(), |(_, letter)| letter.to_string())
}

fn is_lower_case_letter(word: &str) -> bool {
    let letter = greek(word);
    letter.chars().count() == 1 && letter.chars().all(char::is_lowercase)
}

/// The ordinary form of a subscript digit, a variant Greek letter, or one of the styled letters that a PDF holds.
pub(super) fn plain_letter(c: char) -> char {
    const LATIN: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    const STYLED_GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρσστυφχψω∂εθκφρπ";
    const DIGITS: &str = "0123456789";

    // Unicode's mathematical alphanumerics repeat each alphabet once for each style: bold, italic, script and so on.
    let repeating = |first: char, alphabet: &str| {
        let offset = (c as u32 - first as u32) as usize;
        alphabet.chars().nth(offset % alphabet.chars().count()).unwrap_or(c)
    };
    match c {
        '₀'..='₉' => repeating('₀', DIGITS),
        '\u{1d400}'..='\u{1d6a3}' => repeating('\u{1d400}', LATIN),
        '\u{1d6a8}'..='\u{1d7c9}' => repeating('\u{1d6a8}', STYLED_GREEK),
        '\u{1d7ce}'..='\u{1d7ff}' => repeating('\u{1d7ce}', DIGITS),
        'ℎ' => 'h',
        'µ' => 'μ',
        'ϕ' => 'φ',
        'ϵ' => 'ε',
        'ϑ' => 'θ',
        'ϱ' => 'ρ',
        '\u{2126}' => 'Ω',
        '∆' => 'Δ',
        _ => c,
    }
}
