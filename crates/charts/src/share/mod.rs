//! The forms in which a link is handed on: a snippet that embeds the page in course notes, and a QR code for a lecture.

mod qr_code;
mod snippet;

pub use qr_code::qr_code;
pub use snippet::{SnippetFormat, snippet};

/// Some mail programs and course systems cut an address of more characters than this.
pub const LONG_LINK: usize = 2000;
