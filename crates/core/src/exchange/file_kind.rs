//! Which reader a file is for.

use super::encoding::decode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Model,
    Ode,
    Table,
}

impl FileKind {
    /// By its name's ending, and failing that by whether its first lines define things.
    pub fn of(name: &str, bytes: &[u8]) -> FileKind {
        let name = name.to_lowercase();
        let head = || decode(&bytes[..bytes.len().min(4096)]).map(|decoded| decoded.text).unwrap_or_default();
        match name.trim_end_matches(".txt").rsplit('.').next().unwrap_or_default() {
            "creel" => FileKind::Model,
            "ode" => FileKind::Ode,
            "" | "csv" | "tsv" | "xlsx" | "xlsm" | "xls" | "ods" => FileKind::Table,
            _ => {
                let head = head();
                let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
                if 3 * lines().filter(|line| line.contains('=') && !line.starts_with("sep=")).count() >= lines().count()
                {
                    FileKind::Model
                } else {
                    FileKind::Table
                }
            }
        }
    }
}
