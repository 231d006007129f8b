//! A cycle as a result, and the reasons for which a search may leave some out or not be made.

use crate::analysis::collocation::Limitation;
use crate::analysis::stability::{Spectrum, Stability};
use crate::solve::Samples;
use serde::{Deserialize, Serialize};

/// An orbit that has been solved for, whether or not a run would fall onto it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Cycle {
    /// In units of time, or in steps.
    pub period: f64,
    /// How many periods of the forcing it lasts, or how many steps if there is no forcing. It is 0 for an unforced flow.
    pub laps: usize,
    /// Its roots are the multipliers over one period, without the 1 that every cycle of an unforced flow has.
    /// Its `growing` sets have the model's own indices of the variables.
    pub spectrum: Spectrum,
    /// For each variable and then each formula. They are NaN for a series that does not repeat with the cycle, as a
    /// running total does not.
    pub min: Vec<f64>,
    pub max: Vec<f64>,
    pub mean: Vec<f64>,
    /// One period, for drawing. It ends where it began.
    pub orbit: Samples,
}

impl Cycle {
    pub fn stability(&self) -> Stability {
        self.spectrum.stability()
    }

    /// Each series at the orbit's first moment.
    pub fn start(&self) -> Vec<f64> {
        self.orbit.series.iter().map(|values| values[0]).collect()
    }
}

/// What a search for cycles found. It is never known to be all that there are.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct CycleSet {
    pub cycles: Vec<Cycle>,
    /// The period of the seasons or the events, if there are any.
    pub forcing: Option<f64>,
    pub gaps: Vec<Gap>,
}

/// Something that a search is known to have left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Gap {
    /// Cycles of more laps than this were looked for only where a run came near one.
    LongerThan(usize),
    /// There is a whole family of cycles, of which none is listed.
    Family,
    /// A cycle was bracketed, but is too unstable to be solved for.
    TooUnstable,
    /// More were found than are listed.
    TooMany,
    /// The work allowed ran out.
    Budget,
    /// An unforced flow's cycles were looked for only from runs and from Hopf points.
    Unforced,
    /// Nothing is left out, since a flow of one variable has no cycles.
    OneVariable,
    /// The first cycle attracts the model's run, but could not be solved for.
    Unsolved,
    /// The first is the orbit that the model's run goes round, which other runs do not join.
    OneOfMany,
}

/// Why a model's cycles cannot be looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Obstacle {
    /// It is a flow that neither reads the time nor has regular events.
    Unforced,
    NotPeriodic,
    NoCommonPeriod,
    Delayed,
    OnlyTotals,
    TooLarge,
    /// It is unforced, and beyond what collocation treats.
    Limited(Limitation),
}

impl Obstacle {
    pub fn words(self) -> &'static str {
        match self {
            Obstacle::Unforced => "This model has no seasons, regular events or steps that would set a period.",
            Obstacle::NotPeriodic => {
                "This model's equations or events change with the time t in a way that does not repeat, so it has no period and no cycles. Seasons that are written with sin, cos, mod or floor of t do repeat."
            }
            Obstacle::NoCommonPeriod => {
                "This model's seasons or events have different periods, with no short common multiple, so it has no one period over which a cycle could close."
            }
            Obstacle::Delayed => {
                "The cycles of a model with both a delay and seasons or events, or with a lag that is varied, are not solved for: its state is a whole stretch of its past. A run still shows any cycle that attracts it."
            }
            Obstacle::OnlyTotals => {
                "No equation of this model reads a variable. All are running totals, so it has no cycles."
            }
            Obstacle::TooLarge => "This model is too large for its cycles to be searched for.",
            Obstacle::Limited(limitation) => limitation.words(),
        }
    }
}
