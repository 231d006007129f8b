//! Bytes to text, in the encodings that Notepad and spreadsheets save. Every reader of a file starts here.

use crate::scenario::Error;

/// Where Windows-1252 differs from Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text with plain line ends, and whether its encoding had to be taken for Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<(String, bool), Error> {
    let zeros = |parity: usize| bytes.iter().take(4096).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let wide = |unit: fn([u8; 2]) -> u16| {
        char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])))
            .map(|c| c.unwrap_or('\u{fffd}'))
            .collect()
    };
    let half = bytes.len().min(4096) / 4;
    let (text, guessed): (String, bool) = match (bytes, str::from_utf8(bytes)) {
        ([0xff, 0xfe, ..], _) => (wide(u16::from_le_bytes), false),
        ([0xfe, 0xff, ..], _) => (wide(u16::from_be_bytes), false),
        _ if zeros(1) > half && zeros(0) < half => (wide(u16::from_le_bytes), false),
        _ if zeros(0) > half && zeros(1) < half => (wide(u16::from_be_bytes), false),
        (_, Ok(text)) => (text.to_owned(), false),
        // What is valid UTF-8 stays so, since a file may have been added to in another encoding.
        _ => {
            let legacy =
                |&byte: &u8| WINDOWS_1252.chars().nth(usize::from(byte.wrapping_sub(0x80))).unwrap_or(byte.into());
            (
                bytes
                    .utf8_chunks()
                    .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(legacy)))
                    .collect(),
                true,
            )
        }
    };
    let text = plain_lines(&text);
    match text.contains('\0') || text.starts_with("%PDF-") || text.starts_with("{\\rtf") {
        true => Err(Error::new("This is not a plain text file. Save it as text, and open it again.")),
        false => Ok((text, guessed)),
    }
}

/// Without a byte-order mark or the end-of-file mark of DOS, and with a line feed at the end of each line.
pub fn plain_lines(text: &str) -> String {
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}
