//! Takes a link out of the address that a mail filter has put round it. This only decodes text, and asks no server.
//!
//! | Filter | Holds the link |
//! | --- | --- |
//! | Microsoft's Safe Links, Google, Barracuda and most others | Percent-encoded, as a value in the query |
//! | Cisco | Percent-encoded, as the end of the path |
//! | Sophos | In base 64, as a value in the query |
//! | Proofpoint, version 2 | As a value in the query, with `-` for `%` and `_` for `/` |
//! | Proofpoint, version 3 | Between `__` and `__;`, with stars for some characters, which follow in base 64 |

use super::keys::is_creel_key;
use percent_encoding::percent_decode_str;

/// A forwarded mail is wrapped again by each filter that it passes, but not this often.
const MAX_LAYERS: usize = 8;
/// The keys under which filters keep the link.
const TARGET_KEYS: [&str; 4] = ["url", "u", "q", "a"];
/// Keys of Creel's that filters use for their own ends.
const SHARED_KEYS: [&str; 2] = ["data", "v"];
/// The digits of base 64, in its form for addresses.
const BASE_64: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
const BITS_PER_DIGIT: u32 = 6;
/// Proofpoint writes a run of replaced characters as `**` and a digit, and the digit `A` is a run of this many.
const SHORTEST_RUN: usize = 2;

/// The link inside any wrappers. One that has none comes back as it is.
pub fn unwrapped(link: &str) -> String {
    let mut link = link.trim().trim_start_matches('<').trim_end_matches('>').to_owned();
    for _ in 0..MAX_LAYERS {
        match starred_target(&link).or_else(|| encoded_target(&link)) {
            Some(inner) => link = inner,
            None => break,
        }
    }
    link
}

fn is_address(text: &str) -> bool {
    text.starts_with("https://") || text.starts_with("http://")
}

fn encoded_target(link: &str) -> Option<String> {
    let (address, fragment) = link.split_once('#').unwrap_or((link, ""));
    let (path, query) = address.split_once('?').unwrap_or((address, ""));
    let pairs = query.split('&').filter_map(|pair| pair.trim_start_matches("amp;").split_once('='));
    if !is_address(path) || pairs.clone().any(|(key, _)| is_creel_key(key) && !SHARED_KEYS.contains(&key)) {
        return None;
    }

    let values = pairs.filter(|(key, _)| TARGET_KEYS.contains(key)).map(|(_, value)| value);
    let target = values.chain(path.rsplit('/').next()).flat_map(decodings).find(|text| is_address(text))?;
    // Some filters leave the fragment outside, and a browser carries it over to the target.
    Some(if fragment.is_empty() { target } else { format!("{}#{fragment}", target.split('#').next()?) })
}

fn decodings(value: &str) -> [String; 3] {
    let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let as_base_64 = String::from_utf8_lossy(&from_base_64(&decoded(value))).into_owned();
    [decoded(value), decoded(&value.replace('-', "%").replace('_', "/")), as_base_64]
}

/// Proofpoint's version 3.
fn starred_target(link: &str) -> Option<String> {
    let (host, rest) = link.split_once("/v3/__")?;
    let (starred, rest) = rest.rsplit_once("__;").filter(|_| !host.contains(['?', '#']))?;
    let mut replaced = from_base_64(rest).into_iter();

    let mut target = Vec::new();
    let mut bytes = starred.bytes().peekable();
    while let Some(byte) = bytes.next() {
        if byte != b'*' {
            target.push(byte);
            continue;
        }
        let count = if bytes.next_if_eq(&b'*').is_some() { SHORTEST_RUN + digit(bytes.next()?)? } else { 1 };
        for _ in 0..count {
            target.push(replaced.next()?);
        }
    }
    String::from_utf8(target).ok()
}

fn digit(byte: u8) -> Option<usize> {
    match byte {
        b'+' => digit(b'-'),
        b'/' => digit(b'_'),
        _ => BASE_64.iter().position(|&known| known == byte),
    }
}

/// Up to the first character that is not a digit.
fn from_base_64(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut bits = 0;
    let mut count = 0;
    for digit in text.bytes().map_while(digit) {
        bits = (bits << BITS_PER_DIGIT) | digit;
        count += BITS_PER_DIGIT;
        if count >= u8::BITS {
            count -= u8::BITS;
            bytes.push((bits >> count) as u8);
        }
    }
    bytes
}
