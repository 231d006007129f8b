//! A paper's claims beside what Creel computes. `measure` does the computing that the library's data asks for.

mod measure;
#[cfg(test)]
mod tests;

use crate::library::Claim;
use crate::scenario::{Error, Scenario};
use crate::text::{figures, trimmed};
use measure::{Value, measure};
use serde::{Deserialize, Serialize};

/// Values from two computations are the same within this share.
const SAME: f64 = 1e-6;
/// The significant figures of a number for which the paper sets no pattern.
const FULL_FIGURES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Agrees,
    Differs,
    /// The paper prints nothing to compare.
    Added,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub printed: String,
    pub computed: String,
    pub verdict: Verdict,
}

fn are_same(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && crate::analysis::tracker::is_near(a, b, SAME)
}

/// A number as a paper prints it.
struct Printed {
    value: f64,
    decimals: usize,
}

impl Printed {
    fn read(text: &str) -> Option<Printed> {
        let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
        Some(Printed { value: text.replace(',', "").parse().ok()?, decimals })
    }

    /// It may be off by one in its last digit, or by the share `within` if that is more.
    fn agrees_with(&self, computed: f64, within: f64) -> bool {
        let last_digit = 10f64.powi(-(self.decimals as i32));
        (computed - self.value).abs() <= (last_digit * (1.0 + SAME)).max(within * self.value.abs())
    }
}

fn listed(numbers: &[f64], decimals: Option<usize>) -> String {
    let one = |&value: &f64| match decimals {
        Some(decimals) if value != 0.0 => {
            let whole_digits = value.abs().log10().floor() + 1.0;
            figures(value, (whole_digits + decimals as f64).max(1.0) as usize)
        }
        _ => trimmed(value, FULL_FIGURES),
    };
    numbers.iter().map(one).collect::<Vec<_>>().join("; ")
}

impl Row {
    fn new(printed: &str, computed: String, agrees: bool) -> Row {
        let verdict = match agrees {
            _ if printed.is_empty() => Verdict::Added,
            true => Verdict::Agrees,
            false => Verdict::Differs,
        };
        Row { printed: printed.to_owned(), computed, verdict }
    }

    fn of_words(claim: &Claim, words: &str) -> Row {
        Row::new(claim.printed, words.to_owned(), words == claim.printed)
    }

    fn of_numbers(claim: &Claim, ours: &[f64]) -> Row {
        let Some(theirs) = claim.printed.split("; ").map(Printed::read).collect::<Option<Vec<_>>>() else {
            let agrees = claim.printed == "above zero" && ours.iter().all(|&value| value > 0.0);
            return Row::new(claim.printed, listed(ours, None), agrees);
        };
        let agrees = ours.len() == theirs.len()
            && ours.iter().zip(&theirs).all(|(&ours, theirs)| theirs.agrees_with(ours, claim.within));

        // Ours are rounded as the paper's are, unless that could hide how they differ.
        let decimals = theirs.iter().map(|printed| printed.decimals).max();
        let decimals = decimals.filter(|&decimals| claim.within == 0.0 && (agrees || decimals == 0));
        Row::new(claim.printed, listed(ours, decimals), agrees)
    }
}

/// Computes what a claim is about, and holds it against what the paper prints.
pub async fn check(claim: &Claim) -> Result<Row, Error> {
    let at = async |link: &str, of: &[&str]| measure(&Scenario::from_link(link)?.study()?, claim, of).await;
    let value = at(claim.link, claim.of).await?;

    if !claim.against.is_empty() {
        let is_same = match (value, at(claim.against, claim.of).await?) {
            (Value::Numbers(a), Value::Numbers(b)) => are_same(&a, &b),
            (a, b) => a == b,
        };
        return Ok(Row::of_words(claim, if is_same { "the same" } else { "different" }));
    }

    match value {
        Value::Words(words) => Ok(Row::of_words(claim, &words)),
        Value::Numbers(ours) if claim.formulas.is_empty() => Ok(Row::of_numbers(claim, &ours)),
        Value::Numbers(ours) => match at(claim.link, claim.formulas).await? {
            Value::Numbers(theirs) => {
                Ok(Row::new(&listed(&theirs, None), listed(&ours, None), are_same(&ours, &theirs)))
            }
            Value::Words(_) => Err(Error::new("A printed formula has no value.")),
        },
    }
}
