//! The result of sweeping a delay, and how its verdicts follow from the crossings.

use super::crossings::Crossing;
use crate::analysis::stability::{Spectrum, Stability};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    pub crossings: Vec<Crossing>,
    pub stretches: Vec<Stretch>,
    /// Known only if the frequencies were swept, which also means that no crossing can have been stepped over.
    pub case: Option<Case>,
}

/// A range of the delay, over which the verdict is the same. It has none where the equilibrium does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub from: f64,
    pub to: f64,
    pub stability: Option<Stability>,
}

/// What happens over all delays, however long.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Case {
    AlwaysStable,
    /// Stability is lost at this delay, and never comes back.
    OneLoss(f64),
    /// Stability comes and goes; it is lost for good at this delay.
    Switches(f64),
    UnstableWithoutDelay {
        regained: bool,
    },
    MarginalWithoutDelay,
}

impl Case {
    /// `stretches` have to reach to infinity.
    pub(super) fn of(undelayed: Stability, stretches: &[Stretch]) -> Case {
        let stable: Vec<&Stretch> =
            stretches.iter().filter(|stretch| stretch.stability == Some(Stability::Stable)).collect();
        match (undelayed, stable.as_slice()) {
            (Stability::Unstable, _) => Case::UnstableWithoutDelay { regained: !stable.is_empty() },
            (Stability::Marginal, _) | (_, []) => Case::MarginalWithoutDelay,
            (_, [only]) if only.to.is_infinite() => Case::AlwaysStable,
            (_, [only]) => Case::OneLoss(only.to),
            (_, [.., last]) => Case::Switches(last.to),
        }
    }
}

/// Adds a stretch, or lengthens the last if it has the same verdict.
pub(super) fn append(stretches: &mut Vec<Stretch>, next: Stretch) {
    match stretches.last_mut() {
        Some(last) if last.stability == next.stability => last.to = next.to,
        _ => stretches.push(next),
    }
}

/// The stretches up to `end`, from the spectrum before the first crossing. Each crossing moves two roots.
pub(super) fn stretches_between(start: &Spectrum, crossings: &[Crossing], end: f64) -> Vec<Stretch> {
    let with_none_unstable = match start.stability() {
        Stability::Marginal => Stability::Marginal,
        _ => Stability::Stable,
    };
    let verdict = |unstable: i32| Some(if unstable > 0 { Stability::Unstable } else { with_none_unstable });

    let mut stretches = Vec::new();
    let mut from = 0.0;
    let mut unstable = start.unstable_roots() as i32;
    for crossing in crossings.iter().filter(|crossing| crossing.delay > 0.0) {
        append(&mut stretches, Stretch { from, to: crossing.delay, stability: verdict(unstable) });
        from = crossing.delay;
        unstable += 2 * crossing.direction;
    }
    append(&mut stretches, Stretch { from, to: end, stability: verdict(unstable) });
    stretches
}
