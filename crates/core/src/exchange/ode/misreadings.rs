//! Notes for the lines that XPPAUT reads otherwise than they look, mostly without a word. Creel reads what is written.

use super::statement::{KEPT_OPTIONS, Statement, StatementKind, pairs};
use crate::text::excerpt;

/// For a line's code and comment, and the first of the statements that were read from it.
pub fn notes(code: &str, comment: &str, first: &Statement) -> Vec<String> {
    let notes = match first.kind {
        StatementKind::Parameter | StatementKind::Init => in_values(code),
        StatementKind::Option => in_options(&code.to_lowercase(), &comment.to_lowercase()),
        StatementKind::Start if code.ends_with(';') || !comment.is_empty() => {
            vec!["XPPAUT takes a start that ends in ; or a comment for 0. Creel reads its value.".into()]
        }
        _ => Vec::new(),
    };
    notes.iter().map(|words| format!("Line {}: {words}", first.line)).collect()
}

/// A `par` or `init` line, which XPPAUT cuts only at spaces and commas.
fn in_values(code: &str) -> Vec<String> {
    let mut notes = Vec::new();
    for (mark, name) in [(';', ";"), ('\t', "tab")] {
        let mut followers = code.split([' ', ',']).filter_map(|item| item.trim().split_once(mark));
        if let Some((_, item)) = followers.find(|(_, after)| after.contains(char::is_alphabetic)) {
            let item = excerpt(item.trim());
            notes.push(format!("XPPAUT passes over “{item}”, which follows a {name} with no space. Creel reads it."));
        }
    }
    if code.contains("= ") && !code.contains(" =") {
        notes.push("XPPAUT may take a value that has a space after its = for 0. Creel reads it.".into());
    }
    notes
}

/// An `@` line.
fn in_options(code: &str, comment: &str) -> Vec<String> {
    let options = code.trim_start_matches('@');
    let mut notes = Vec::new();
    for (name, value) in pairs(options).into_iter().filter(|(name, _)| KEPT_OPTIONS.contains(&name.as_str())) {
        if options.starts_with(&name) || !options.contains(&format!("{name}={value}")) {
            notes.push(format!(
                "XPPAUT passes over {name} unless it has a space after the @ and none at the =. Creel reads it."
            ));
        }
    }
    for name in KEPT_OPTIONS.iter().filter(|name| comment.contains(&format!(" {name}="))) {
        notes.push(format!("XPPAUT reads the option {name} even after a #. Here it is a comment."));
    }
    notes
}
