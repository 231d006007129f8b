//! XPPAUT's `normal(mean, sd)` as a source of noise. Its `wiener` needs no translation.
//!
//! XPPAUT draws anew each time that it evaluates a call. In a map or a flag that is a standard source of the call's own. In
//! a rate it acts as white noise, whose strength depends on the solver's step and on how many draws a step averages.

use super::statement::{METHOD, Statement, StatementKind, is_map};
use crate::text::exact;

/// XPPAUT's own `dt`, where a file gives none.
const DEFAULT_STEP: f64 = 0.05;

/// How the draws of a file come out.
pub struct Normals {
    /// In a flow, the factor that makes a draw into white noise.
    factor: Option<String>,
    /// The sources so far, one for each call.
    pub sources: Vec<String>,
    /// Some call was in a rate or a formula of a flow.
    is_white: bool,
    /// In lower case, which no source may be.
    taken: Vec<String>,
}

impl Normals {
    pub fn new(statements: &[Statement]) -> Normals {
        let option = |key: &str| {
            let last =
                statements.iter().rfind(|statement| statement.kind == StatementKind::Option && statement.name == key);
            last.map(|statement| statement.value.as_str())
        };
        let step = exact(option("dt").and_then(|value| value.parse().ok()).unwrap_or(DEFAULT_STEP));
        // These are the sums of the squares of the weights of each method's stages.
        let variance = match option(METHOD).unwrap_or("rungekutta").as_bytes() {
            [b'r' | b'3', ..] => format!("{step}*10/36"),
            [b'm' | b'2', ..] => format!("{step}/2"),
            _ => step,
        };

        let mut taken: Vec<String> =
            statements.iter().map(|statement| statement.name.to_lowercase().replace('_', "")).collect();
        taken.extend(statements.iter().flat_map(Statement::words));
        let factor = (!is_map(statements)).then(|| format!("sqrt({variance})"));
        Normals { factor, sources: Vec::new(), is_white: false, taken }
    }

    /// The text for one more call. `mean` and `sd` can stand in a product.
    pub fn call(&mut self, mean: &str, sd: &str, is_in_a_flag: bool) -> String {
        let is_free = |name: &String| !self.taken.contains(name) && !self.sources.contains(name);
        let source = (1..).map(|number| format!("w{number}")).find(is_free).unwrap_or_default();
        self.sources.push(source.clone());

        let factor = self.factor.as_deref().filter(|_| !is_in_a_flag);
        self.is_white |= factor.is_some();
        let factors: Vec<&str> =
            [Some(sd).filter(|&sd| sd != "1"), factor, Some(&source)].into_iter().flatten().collect();
        if mean == "0" { format!("({})", factors.join("*")) } else { format!("({mean} + {})", factors.join("*")) }
    }

    pub fn note(&self) -> Option<String> {
        let factor = self.factor.as_ref().filter(|_| self.is_white)?;
        Some(format!(
            "In a rate, normal(…) is drawn anew at every evaluation, so its effect depends on XPPAUT's step and method. It is now white noise of the same strength, which is the factor {factor}."
        ))
    }
}
