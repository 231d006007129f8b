//! Harvest rules side by side, and a fishery that the reader runs. A year is one unit of time, or one step.
//!
//! | File | Its job |
//! | --- | --- |
//! | `fleet` | Which effort is managed, which stock it fishes, and its catch in a year |
//! | `ledger` | A model with running totals of its catch and rent, and what they show of one run |
//! | `outcome` | Many runs under one rule, folded in the parts of an ensemble |
//! | `yields` | The long run at each constant effort, which suits the usual rules to a model and finds open access |
//! | `response` | The catch that a rule takes from each stock |
//! | `inverse`, `usual` | The effort that takes a given catch, and the usual rules as lines of text |
//! | `game` | A run under the reader's decisions |

mod fleet;
mod game;
mod inverse;
mod ledger;
mod outcome;
mod response;
#[cfg(test)]
mod tests;
mod usual;
mod yields;

pub use fleet::{Fleet, Unmanaged, stock_of};
pub use game::{Game, GameTerms, Rival, following, surveys};
pub use inverse::NoInverse;
pub use ledger::{Ledger, Record};
pub use outcome::{Case, Outcome, Strategies, Terms, Trial};
pub use response::{response, stock_at_start};
pub use usual::{Usual, lines};
pub use yields::{Lasting, Yields};
