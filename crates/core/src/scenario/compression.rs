//! Text as letters and digits, for a link: a zlib stream, whose checksum shows any damage, written in base 62. Base 64
//! would be a little shorter, but mail and chat programs change or cut a link at its other two characters.
//!
//! Each block of up to eight bytes is one big-endian number, written in as few digits as any block of its length needs.

use super::error::Error;
use crate::language::MAX_TEXT;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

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

pub fn pack(text: &str) -> String {
    encode(&compress_to_vec_zlib(text.as_bytes(), COMPRESSION_LEVEL))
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
    match decompress_to_vec_zlib_with_limit(&decode(&digits).ok_or_else(damaged)?, MAX_TEXT + 1) {
        Ok(bytes) if bytes.len() > MAX_TEXT => Err(too_long()),
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| damaged()),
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
