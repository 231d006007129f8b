//! Ensembles: many runs of a model with noise, folded into a summary as they are made.
//!
//! Floating-point sums depend on their order. So an ensemble is cut into [`PARTS`] by its size alone, each part is folded
//! run by run, and the parts are joined in order. The result is the same to the last bit whichever workers make them.
//!
//! | File | Its job |
//! | --- | --- |
//! | `tally` | One quantity over many runs: its moments, its quantiles and how often it is under a level |
//! | `summary` | What is asked of an ensemble, and a tally for each measure at each time |
//! | `runs` | Making the runs, and folding them |

mod runs;
mod summary;
mod tally;
#[cfg(test)]
mod tests;

pub use runs::{PARTS, Runs, TooMuchWork, part};
pub use summary::{Measure, Request, Stopped, Summary};
pub use tally::{Moments, Tally};
