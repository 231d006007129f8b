//! Which reader a file is for. Its name is not enough, since Notepad adds `.txt` and mail programs rename files.

use super::encoding::{SAMPLE_BYTES, decode};

/// Text is a model if one line in this many has an `=`. The others may be keyword lines such as `population x`.
const LINES_PER_DEFINITION: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Model,
    Ode,
    Table,
    /// An address that was pasted.
    Link,
}

impl FileKind {
    /// By its name's ending, and failing that by whether its first lines define things.
    pub fn of(name: &str, bytes: &[u8]) -> FileKind {
        let name = name.to_lowercase();
        match name.trim_end_matches(".txt").rsplit('.').next().unwrap_or_default() {
            "creel" => FileKind::Model,
            "ode" => FileKind::Ode,
            "" if is_an_address(bytes) => FileKind::Link,
            "" | "csv" | "tsv" | "xlsx" | "xlsm" | "xls" | "ods" => FileKind::Table,
            _ if looks_like_a_model(bytes) => FileKind::Model,
            _ => FileKind::Table,
        }
    }
}

fn is_an_address(bytes: &[u8]) -> bool {
    let text = str::from_utf8(bytes).unwrap_or_default().trim().trim_start_matches('<');
    (text.starts_with("https://") || text.starts_with("http://")) && !text.contains(char::is_whitespace)
}

fn looks_like_a_model(bytes: &[u8]) -> bool {
    let sample = decode(&bytes[..bytes.len().min(SAMPLE_BYTES)]).map(|decoded| decoded.text).unwrap_or_default();
    let lines = sample.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let definitions = lines.clone().filter(|line| line.contains('=') && !line.starts_with("sep="));
    LINES_PER_DEFINITION * definitions.count() >= lines.count()
}
