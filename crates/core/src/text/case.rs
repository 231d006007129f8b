//! Capital and small letters of the Latin, Greek and Cyrillic alphabets. Other letters are left as they are.
//!
//! The standard library knows every alphabet, but its tables would be over a fortieth of the page's first download.

use std::ops::RangeInclusive;

/// The capitals whose small letter comes [`OFFSET`] places later in Unicode.
const CAPITALS: [RangeInclusive<char>; 6] = ['A'..='Z', 'À'..='Ö', 'Ø'..='Þ', 'Α'..='Ρ', 'Σ'..='Ω', 'А'..='Я'];
const OFFSET: u32 = 32;

fn is_capital(letter: &char) -> bool {
    CAPITALS.iter().any(|capitals| capitals.contains(letter))
}

fn small(letter: char) -> char {
    char::from_u32(u32::from(letter) + OFFSET).filter(|_| is_capital(&letter)).unwrap_or(letter)
}

fn capital(letter: char) -> char {
    u32::from(letter).checked_sub(OFFSET).and_then(char::from_u32).filter(is_capital).unwrap_or(letter)
}

pub fn lower_case(text: &str) -> String {
    text.chars().map(small).collect()
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(capital).into_iter().chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_changes_as_in_the_standard_library_or_not_at_all() {
        for letter in '\0'..=char::MAX {
            assert!(small(letter) == letter || letter.to_lowercase().eq([small(letter)]), "{letter}");
            assert!(capital(letter) == letter || letter.to_uppercase().eq([capital(letter)]), "{letter}");
        }
        assert_eq!(lower_case("Åland ΔN Треска ×"), "åland δn треска ×");
        assert_eq!(["écrevisses", "the fish", "2 fish", ""].map(capitalised), ["Écrevisses", "The fish", "2 fish", ""]);
    }
}
