//! Text as letters and digits, for a link: a zlib stream, whose checksum shows any damage, written in base 62. Base 64
//! would be a little shorter, but mail and chat programs change or cut a link at its other two characters.
//!
//! Each block of up to eight bytes is one big-endian number, written in as few digits as any block of its length needs.

use super::error::Error;
use super::pins::MOST_PINS;
use crate::language::MAX_TEXT;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use miniz_oxide::{MZ_ADLER32_INIT, mz_adler32_oxide};
use std::cell::RefCell;
use std::sync::OnceLock;

const DIGITS: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const BASE: u64 = DIGITS.len() as u64;
const BLOCK_BYTES: usize = 8;
/// The digits for a block of each length.
const WIDTHS: [usize; BLOCK_BYTES + 1] = [0, 2, 3, 5, 6, 7, 9, 10, 11];
/// zlib's best.
const COMPRESSION_LEVEL: u8 = 9;
/// No text within the limit packs to more than this, however badly it compresses.
const LONGEST_PACKED: usize = 2 * MAX_TEXT;
const KILOBYTE: usize = 1024;

/// A link holds a model and a table, and so may each of its pinned runs.
const REMEMBERED: usize = 2 * (MOST_PINS + 1);
/// The start of a zlib stream with the least compression (RFC 1950).
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];

/// The page's first download has no compressor. Until it has, it writes a text as that came, or else uncompressed.
static COMPRESSOR: OnceLock<fn(&str) -> Vec<u8>> = OnceLock::new();
thread_local! {
    /// The latest texts that were unpacked, each with its zlib stream.
    static UNPACKED: RefCell<Vec<(String, Vec<u8>)>> = const { RefCell::new(Vec::new()) };
}

pub fn add_compressor() {
    COMPRESSOR.get_or_init(|| compressed);
}

fn compressed(text: &str) -> Vec<u8> {
    compress_to_vec_zlib(text.as_bytes(), COMPRESSION_LEVEL)
}

pub fn pack(text: &str) -> String {
    let compressor = if cfg!(feature = "staged") { COMPRESSOR.get().copied() } else { Some(compressed as _) };
    encode(&compressor.unwrap_or(as_it_came)(text))
}

fn as_it_came(text: &str) -> Vec<u8> {
    let stream =
        UNPACKED.with_borrow(|all| all.iter().find(|(known, _)| known == text).map(|(_, bytes)| bytes.clone()));
    stream.unwrap_or_else(|| stored(text.as_bytes()))
}

/// A zlib stream of blocks that are not compressed (RFC 1951), closed by an empty one.
fn stored(bytes: &[u8]) -> Vec<u8> {
    let mut stream = ZLIB_HEADER.to_vec();
    for block in bytes.chunks(u16::MAX.into()).chain([&[][..]]) {
        let length = block.len() as u16;
        stream.push(u8::from(block.is_empty()));
        stream.extend_from_slice(&length.to_le_bytes());
        stream.extend_from_slice(&(!length).to_le_bytes());
        stream.extend_from_slice(block);
    }
    stream.extend_from_slice(&mz_adler32_oxide(MZ_ADLER32_INIT, bytes).to_be_bytes());
    stream
}

fn remember(text: &str, stream: Vec<u8>) {
    UNPACKED.with_borrow_mut(|all| {
        all.retain(|(known, _)| known != text);
        all.insert(0, (text.to_owned(), stream));
        all.truncate(REMEMBERED);
    });
}

pub fn unpack(packed: &str) -> Result<String, Error> {
    let damaged = || {
        Error::new("The model in this link is cut short or damaged. Copy the whole link again, or ask for a new one.")
    };
    let too_long = || {
        Error::new(format!("The model in this link is longer than the limit of {} KB of text.", MAX_TEXT / KILOBYTE))
    };
    if packed.len() > LONGEST_PACKED {
        return Err(too_long());
    }

    // Only letters and digits were written. Anything else is a line break, or the end of the sentence round the link.
    let digits: Vec<u8> = packed.bytes().filter(u8::is_ascii_alphanumeric).collect();
    let stream = decode(&digits).ok_or_else(damaged)?;
    match decompress_to_vec_zlib_with_limit(&stream, MAX_TEXT + 1) {
        Ok(bytes) if bytes.len() > MAX_TEXT => Err(too_long()),
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| damaged()).inspect(|text| remember(text, stream)),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(too_long()),
        Err(_) => Err(damaged()),
    }
}

fn encode(bytes: &[u8]) -> String {
    let mut text = String::new();
    for block in bytes.chunks(BLOCK_BYTES) {
        let number = block.iter().fold(0u64, |number, &byte| number << u8::BITS | u64::from(byte));
        for place in (0..WIDTHS[block.len()] as u32).rev() {
            text.push(char::from(DIGITS[(number / BASE.pow(place) % BASE) as usize]));
        }
    }
    text
}

/// `None` if no bytes are written so.
fn decode(digits: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for block in digits.chunks(WIDTHS[BLOCK_BYTES]) {
        let length = WIDTHS.iter().position(|&width| width == block.len())?;
        let mut number = 0u64;
        for digit in block {
            let value = DIGITS.iter().position(|known| known == digit)?;
            number = number.checked_mul(BASE)?.checked_add(value as u64)?;
        }

        let all = number.to_be_bytes();
        let (excess, own) = all.split_at(BLOCK_BYTES - length);
        if excess.iter().any(|&byte| byte != 0) {
            return None;
        }
        bytes.extend_from_slice(own);
    }
    Some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_the_compressor_a_text_is_written_as_it_came_or_else_whole() {
        for text in ["", "x' = −x", &"#".repeat(MAX_TEXT)] {
            let uncompressed = encode(&as_it_came(text));
            assert!(uncompressed.len() > text.len());
            assert_eq!(unpack(&uncompressed).unwrap(), text);

            let packed = pack(text);
            unpack(&packed).unwrap();
            assert_eq!(encode(&as_it_came(text)), packed);
        }
    }
}
