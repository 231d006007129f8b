//! Tells the lines of an R script that hold a model from those that only call a solver such as deSolve.

use super::tex::is_among;

/// The functions of R that wrap the equations, solve them or show the result.
const SCAFFOLDING: &str = "function with list return library require seq ode lsoda plot matplot lines legend head print \
                           summary as.data.frame";

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '.'
}

/// Whether a line starts as `name <-`, which marks the text as R.
pub fn is_assignment(line: &str) -> bool {
    line.trim_start().trim_start_matches(is_in_name).trim_start().starts_with("<-")
}

/// Whether a line's first call is of such a function, or the line only closes brackets. A `list` of values is kept.
pub fn is_scaffolding(line: &str) -> bool {
    let Some((before, after)) = line.split_once('(') else { return line.chars().all(|c| "{}) \t".contains(c)) };
    let called = before.trim_end().rsplit(|c| !is_in_name(c)).next().unwrap_or_default();
    let holds_values = called == "list" && before.contains(['<', '=']);
    // A function on one line, as `f <- function(u) u^2` is, is part of the model, so it is refused and not lost.
    let has_body = called == "function" && !after.trim_end().ends_with(['{', ')']);
    is_among(SCAFFOLDING, called) && !holds_values && !has_body
}
