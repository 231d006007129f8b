//! Names: which spellings are the same name, and how one is set.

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
    /// Greek letters spelt out, plain digits, and no underscore before a digit: `α₁` and `alpha_1` give `alpha1`.
    pub key: String,
}

impl Name {
    pub fn new(spelling: &str) -> Name {
        let mut key = String::new();
        let mut letters = spelling.chars().map(plain_letter).peekable();
        while let Some(c) = letters.next() {
            let numbers_a_letter =
                key.ends_with(char::is_alphabetic) && letters.peek().is_some_and(char::is_ascii_digit);
            match GREEK.iter().find(|(_, letter)| *letter == c) {
                Some((word, _)) => key.push_str(word),
                None if c == '_' && numbers_a_letter => {}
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
    let cycle =
        |first: u32, alphabet: &str| alphabet.chars().nth((c as u32 - first) as usize % alphabet.chars().count());
    match c {
        '₀'..='₉' => cycle('₀' as u32, "0123456789"),
        '\u{1d400}'..='\u{1d6a3}' => cycle(0x1d400, LATIN),
        '\u{1d6a8}'..='\u{1d7c9}' => cycle(0x1d6a8, STYLED_GREEK),
        '\u{1d7ce}'..='\u{1d7ff}' => cycle(0x1d7ce, "0123456789"),
        'ℎ' => Some('h'),
        'µ' => Some('μ'),
        'ϕ' => Some('φ'),
        'ϵ' => Some('ε'),
        'ϑ' => Some('θ'),
        'ϱ' => Some('ρ'),
        '\u{2126}' => Some('Ω'),
        '∆' => Some('Δ'),
        _ => None,
    }
    .unwrap_or(c)
}
