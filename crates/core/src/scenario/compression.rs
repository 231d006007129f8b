//! Model text as letters and digits: a zlib stream, whose checksum shows any damage, written in base 62.
//!
//! Each block of up to eight bytes is one big-endian number, written in as few digits as any block of its length needs.

use super::Error;
use crate::language::MAX_TEXT;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

const DIGITS: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
/// The digits for a block of 0 to 8 bytes.
const WIDTHS: [usize; 9] = [0, 2, 3, 5, 6, 7, 9, 10, 11];

pub fn pack(text: &str) -> String {
    encode(&compress_to_vec_zlib(text.as_bytes(), 9))
}

pub fn unpack(packed: &str) -> Result<String, Error> {
    let damaged = || {
        Error::new("The model in this link is cut short or damaged. Copy the whole link again, or ask for a new one.")
    };
    let too_long =
        || Error::new(format!("The model in this link is longer than the limit of {} KB of text.", MAX_TEXT / 1024));
    if packed.len() > 2 * MAX_TEXT {
        return Err(too_long());
    }
    // Only letters and digits were written. Anything else is a line break, or the end of the sentence round the link.
    let packed: String = packed.chars().filter(char::is_ascii_alphanumeric).collect();
    match decompress_to_vec_zlib_with_limit(&decode(&packed).ok_or_else(damaged)?, MAX_TEXT + 1) {
        Ok(bytes) if bytes.len() > MAX_TEXT => Err(too_long()),
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| damaged()),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(too_long()),
        Err(_) => Err(damaged()),
    }
}

fn encode(bytes: &[u8]) -> String {
    let digits = |block: &[u8]| {
        let number = block.iter().fold(0u64, |number, &byte| number << 8 | u64::from(byte));
        (0..WIDTHS[block.len()] as u32)
            .rev()
            .map(move |place| char::from(DIGITS[(number / 62u64.pow(place) % 62) as usize]))
    };
    bytes.chunks(8).flat_map(digits).collect()
}

fn decode(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for block in text.as_bytes().chunks(WIDTHS[8]) {
        let length = WIDTHS.iter().position(|&width| width == block.len())?;
        let number = block
            .iter()
            .try_fold(0u128, |number, digit| Some(number * 62 + DIGITS.iter().position(|d| d == digit)? as u128))?;
        if number >> (8 * length) != 0 {
            return None;
        }
        bytes.extend_from_slice(&number.to_be_bytes()[16 - length..]);
    }
    Some(bytes)
}
