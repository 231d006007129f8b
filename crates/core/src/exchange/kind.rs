//! Which reader a file is for.

use super::text::decode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Model,
    Ode,
    Table,
}

impl Kind {
    /// By its name's ending, and failing that by whether its first lines define things.
    pub fn of(name: &str, bytes: &[u8]) -> Kind {
        let name = name.to_lowercase();
        let head = || decode(&bytes[..bytes.len().min(4096)]).map(|(text, _)| text).unwrap_or_default();
        match name.trim_end_matches(".txt").rsplit('.').next().unwrap_or_default() {
            "creel" => Kind::Model,
            "ode" => Kind::Ode,
            "" | "csv" | "tsv" | "xlsx" | "xlsm" | "xls" | "ods" => Kind::Table,
            _ => {
                let head = head();
                let lines = || head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
                if 3 * lines().filter(|line| line.contains('=') && !line.starts_with("sep=")).count() >= lines().count()
                {
                    Kind::Model
                } else {
                    Kind::Table
                }
            }
        }
    }
}
