//! The columns' names, which have to line up with the cells under them.

use super::layout::{Layout, Row};
use crate::text::excerpt;

/// With only spaces between columns, a name of several words has to be told from several names.
fn spaced(cells: Vec<String>, line: &str, width: usize) -> Vec<String> {
    let wide = line
        .trim_start_matches(['#', ' '])
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(str::to_owned)
        .collect();
    let mut with_units: Vec<String> = Vec::new();
    for cell in &cells {
        match with_units
            .last_mut()
            .filter(|name| cell.starts_with(['(', '[']) || name.matches('(').count() > name.matches(')').count())
        {
            Some(name) => *name += &format!(" {cell}"),
            None => with_units.push(cell.clone()),
        }
    }
    [with_units, cells.clone(), wide].into_iter().find(|names| names.len() == width).unwrap_or(cells)
}

impl Layout {
    fn headings(&self, header: &Row, line: &str, width: usize) -> Result<Vec<String>, String> {
        let mut names: Vec<String> =
            (0..header.record.len()).map(|column| header.cell(column).trim_start_matches("# ").to_owned()).collect();
        if self.separator == b' ' {
            names[0] = names[0].trim_start_matches('#').to_owned();
            names = spaced(names.into_iter().filter(|name| !name.is_empty()).collect(), line, width);
        }
        // R writes each row's number with no heading over it.
        let is_numbered = self.cells(0).zip(1..).all(|((_, cell), count): (_, usize)| cell.parse() == Ok(count));
        if names.len() + 1 == width && self.separator != b',' && line.starts_with('"') && is_numbered {
            names.insert(0, "row".into());
        }
        let misfit = |row: &&Row| row.width() > names.len() || (self.separator == b' ' && row.width() < names.len());
        let Some(row) = self.rows.iter().find(misfit) else { return Ok(names) };
        let advice = match self.separator {
            b' ' => "With spaces between the columns, write each name as one word, and NA for a gap.",
            b',' => "If a number holds a comma, put quotes round it or take the mark out.",
            _ => "Give each column a name.",
        };
        Err(format!(
            "Line {} has {} cells, but the header on line {} has {}. {advice}",
            row.line,
            row.width(),
            header.line,
            names.len()
        ))
    }

    /// The header comes with its line as it was written.
    pub(super) fn name_columns(&mut self, header: Option<(&Row, &str)>) -> Result<(), String> {
        let width = self.rows.iter().map(Row::width).max().unwrap_or(0);
        let header = header.map(|(header, line)| self.headings(header, line, width)).transpose()?;
        if let Some(row) = self.rows.iter().find(|row| self.separator == b' ' && row.width() < width) {
            return Err(format!(
                "Line {} has fewer cells than others. With spaces between the columns, write NA for a gap.",
                row.line
            ));
        }
        let width = width.max(
            header.iter().flat_map(|names| names.iter().rposition(|name| !name.is_empty())).map(|last| last + 1).sum(),
        );
        self.numeric.resize(width, true);
        self.notes.extend(header.is_none().then(|| "There is no header, so the columns are numbered.".to_owned()));
        for column in 0..width {
            let written = header
                .iter()
                .flat_map(|names| names.get(column))
                .flat_map(|name| name.split_whitespace())
                .collect::<Vec<_>>()
                .join(" ");
            let name = if written.is_empty() { format!("column {}", column + 1) } else { written };
            let is_empty = self.cells(column).all(|(_, cell)| cell.is_empty()) && name.starts_with("column ");
            let free = (1..)
                .map(|k| if k == 1 { name.clone() } else { format!("{name} ({k})") })
                .find(|name| !self.names.contains(name))
                .unwrap_or_default();
            self.notes.extend((free != name).then(|| {
                format!("Two columns are called “{}”. The later is now “{}”.", excerpt(&name), excerpt(&free))
            }));
            self.names.push(if is_empty { String::new() } else { free });
        }
        Ok(())
    }
}
