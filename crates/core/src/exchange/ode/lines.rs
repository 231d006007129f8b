//! Joins the lines of an `.ode` file. XPPAUT cuts a line at its first backslash and puts the next line in place of the
//! rest. It does so before it looks for comments, so a backslash in a comment makes the next line a part of that.
//! Only the file's first line is read in another way, and a comment there ends with it.

use crate::text::excerpt;

/// What a backslash in a comment does.
#[derive(Clone, Copy, PartialEq)]
pub enum CommentBackslash {
    /// As in XPPAUT.
    Joins,
    IsText,
}

/// Each whole line, with the number of its first line in the file.
pub fn joined(text: &str, backslash: CommentBackslash, notes: &mut Vec<String>) -> Vec<(usize, String)> {
    let mut all = Vec::new();
    let mut lines = text.lines().zip(1..).peekable();
    while let Some((first, number)) = lines.next() {
        let mut whole = first.to_owned();
        while let Some((head, _)) = whole.split_once('\\') {
            let Some(&(next, next_number)) = lines.peek() else {
                whole = head.to_owned();
                break;
            };
            if head.contains('#') || is_comment(head) {
                // Where XPPAUT swallows no code, both comments are kept whole.
                if number == 1 || next.trim().is_empty() || is_comment(next) {
                    break;
                }
                notes.push(swallowed_note(next_number, next, backslash));
                if backslash == CommentBackslash::IsText {
                    break;
                }
            }
            whole = head.to_owned() + next;
            lines.next();
        }
        all.push((number, whole.trim().to_owned()));
    }
    all
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '"'])
}

fn swallowed_note(number: usize, line: &str, backslash: CommentBackslash) -> String {
    let outcome = match backslash {
        CommentBackslash::Joins => "It is a comment here too.",
        CommentBackslash::IsText => "Creel reads it, since the model is not whole otherwise.",
    };
    let line = excerpt(line.trim());
    format!("Line {number}: XPPAUT takes “{line}” for a part of the comment above it, which has a \\. {outcome}")
}
