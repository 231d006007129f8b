//! A paper's claims beside what is computed now. `measure` does the computing that the library's data asks for.

mod measure;
#[cfg(test)]
mod tests;

use crate::library::Claim;
use crate::scenario::{Error, Scenario};
use crate::text::figures;
use measure::{Value, measure};
use serde::{Deserialize, Serialize};

/// Values from two computations are the same within this share.
const SAME: f64 = 1e-6;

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

/// A printed number, and the size of its last digit.
fn printed_number(text: &str) -> Option<(f64, f64)> {
    let decimals = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Some((text.replace(',', "").parse().ok()?, 10f64.powi(-(decimals as i32))))
}

fn listed(numbers: &[f64], decimals: Option<usize>) -> String {
    let one = |&value: &f64| match (decimals, value.abs().log10().floor() + 1.0) {
        (Some(decimals), whole) if value != 0.0 => figures(value, (whole + decimals as f64).max(1.0) as usize),
        _ => crate::text::trimmed(value, 6),
    };
    numbers.iter().map(one).collect::<Vec<_>>().join("; ")
}

pub async fn check(claim: &Claim) -> Result<Row, Error> {
    let at = async |link: &str, of: &[&str]| measure(&Scenario::from_link(link)?.study()?, claim, of).await;
    let mut value = at(claim.link, claim.of).await?;
    if !claim.against.is_empty() {
        let is_same = match (&value, at(claim.against, claim.of).await?) {
            (Value::Numbers(a), Value::Numbers(b)) => are_same(a, &b),
            (a, b) => *a == b,
        };
        value = Value::Words(if is_same { "the same" } else { "different" }.into());
    }
    let mut printed = claim.printed.to_owned();
    let (computed, agrees) = match value {
        Value::Words(words) => (words.clone(), words == claim.printed),
        Value::Numbers(numbers) if !claim.formulas.is_empty() => {
            let Value::Numbers(theirs) = at(claim.link, claim.formulas).await? else {
                return Err(Error::new("A printed formula has no value."));
            };
            printed = listed(&theirs, None);
            (listed(&numbers, None), are_same(&numbers, &theirs))
        }
        Value::Numbers(numbers) => match claim.printed.split("; ").map(printed_number).collect::<Option<Vec<_>>>() {
            Some(theirs) => {
                let is_close = |(ours, (theirs, digit)): (&f64, &(f64, f64))| {
                    (ours - theirs).abs() <= (digit * (1.0 + SAME)).max(claim.within * theirs.abs())
                };
                let decimals = theirs
                    .iter()
                    .map(|(_, digit)| -digit.log10().round() as usize)
                    .max()
                    .filter(|_| claim.within == 0.0);
                let agrees = numbers.len() == theirs.len() && numbers.iter().zip(&theirs).all(is_close);
                (listed(&numbers, decimals.filter(|&decimals| agrees || decimals == 0)), agrees)
            }
            None => (listed(&numbers, None), claim.printed == "above zero" && numbers.iter().all(|&value| value > 0.0)),
        },
    };
    let verdict = match agrees {
        _ if printed.is_empty() => Verdict::Added,
        true => Verdict::Agrees,
        false => Verdict::Differs,
    };
    Ok(Row { printed, computed, verdict })
}
