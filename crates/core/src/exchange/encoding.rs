//! A file's bytes to text, in the encodings that Notepad and spreadsheets save. Every reader of a file starts here.
//!
//! A file does not say what its encoding is. UTF-16 is known by its byte-order mark or by its zeros, and whatever is
//! then not valid UTF-8 is taken for Windows-1252.

use crate::scenario::Error;

/// The characters of the bytes from [`WINDOWS_1252_START`] on, where Windows-1252 differs from Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
const WINDOWS_1252_START: u8 = 0x80;
/// How much of a file is looked at to tell what it is: dozens of lines, and quick whatever the file's size.
pub(super) const SAMPLE_BYTES: usize = 4096;
const DOS_END_OF_FILE: char = '\u{1a}';

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// With [plain lines](plain_lines).
    pub text: String,
    /// Some bytes were not UTF-8, and were taken for Windows-1252.
    pub is_guessed: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, Error> {
    let (text, is_guessed) = match (utf16_byte_order(bytes), str::from_utf8(bytes)) {
        (Some(code_unit), _) => (from_utf16(bytes, code_unit), false),
        (None, Ok(text)) => (text.to_owned(), false),
        (None, Err(_)) => (from_windows_1252(bytes), true),
    };

    let text = plain_lines(&text);
    if text.contains('\0') || text.starts_with("%PDF-") || text.starts_with("{\\rtf") {
        return Err(Error::new("This is not a plain text file. Save it as text, and open it again."));
    }
    Ok(Decoded { text, is_guessed })
}

/// How two bytes make a code unit, if the file is UTF-16.
fn utf16_byte_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    // An ASCII character has a zero as its high byte, so most of the high bytes are zeros, and few of the low ones.
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros_from = |start: usize| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let code_units = sample.len() / 2;
    let half = code_units / 2;

    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if zeros_from(1) > half && zeros_from(0) < half => Some(u16::from_le_bytes),
        _ if zeros_from(0) > half && zeros_from(1) < half => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn from_utf16(bytes: &[u8], code_unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks_exact(2).map(|pair| code_unit([pair[0], pair[1]]));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// What is valid UTF-8 stays so, since a file may have been added to in another encoding.
fn from_windows_1252(bytes: &[u8]) -> String {
    let character = |&byte: &u8| {
        let index = usize::from(byte.wrapping_sub(WINDOWS_1252_START));
        WINDOWS_1252.chars().nth(index).unwrap_or(byte.into())
    };
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(character))).collect()
}

/// Without a byte-order mark or the end-of-file mark of DOS, and with a line feed at the end of each line.
pub fn plain_lines(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches([DOS_END_OF_FILE, '\0']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}
