//! The reasons for which a fishery may have no result of some kind. `report::economics` puts them into words.

use crate::analysis::cycles;
use crate::analysis::dynamics::Obstacle;
use serde::{Deserialize, Serialize};

/// Why a result does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Lack {
    /// The model has no `harvest` line.
    NoHarvest,
    /// This fleet's effort is a formula.
    FormulaEffort(usize),
    /// This fleet's effort changes no rate.
    IdleEffort(usize),
    /// There are too many fleets to search.
    TooLarge,
    NoEquilibria(Obstacle),
    NoCycles(cycles::Obstacle),
    /// It cannot be told whether a catch is a rate, or is taken at an event.
    UnclearCatch,
    /// A fishery with seasons or regular events has no optimal steady state.
    Periodic,
    /// Nor is its open access found for more than one fleet.
    SeveralPeriodicFleets,
    /// No cycle of one period with a catch is stable, or none of those breaks even.
    NoStableCycle,
    NoCycleBreaksEven,
    /// The work allowed for following such cycles ran out.
    Unfinished,
    /// A catch, price or cost reads the time or a running total.
    MovingPrices,
    /// The equilibria form a line or a surface, so the efforts do not decide the state.
    Continuum,
    /// No equilibrium with a catch is stable.
    NothingStable,
    /// The goal keeps rising with this fleet's effort.
    Unbounded(usize),
    /// The goal grows without limit as this fleet's effort nears some level.
    Pole(usize),
    /// This fleet's effort costs nothing.
    FreeEffort(usize),
    /// At no stable equilibrium does every fleet break even or stay in port.
    NoBreakEven,
    /// Pontryagin's conditions could not be followed past this discount rate.
    LostAt(f64),
    /// With no discount, rent for ever has no finite value.
    Undiscounted,
    /// The best path is not found for a model with a delay.
    Delayed,
    /// Nor is it for a model that steps and reads too much of its past.
    LongLags,
    /// Nor is it for one with events.
    Jumps,
    /// Nor is it for one with very many variables.
    TooManyVariables,
    /// This variable starts below its floor.
    StartsBelow(usize),
    /// No path was found that keeps this variable above its floor.
    FallsBelow(usize),
    /// The model could not be run to the end under the efforts that were tried.
    Unsolvable,
}
