//! The cycles of a flow that nothing forces, with or without delays: where to start looking, and how to follow them.
//!
//! [`collocation`](crate::analysis::collocation) solves for an orbit from a guess. The guesses come from runs, from Hopf
//! points, from flips of cycles that are known, and from the last orbit along a branch.
//!
//! Each file uses only those before it in this table.
//!
//! | File | Its job |
//! | --- | --- |
//! | `points` | The results: points of a branch, and its bifurcations |
//! | `returns` | Guesses from a run that comes back to where it was |
//! | `runs` | The cycles that runs lead to, in both directions of time |
//! | `births` | The first orbit of a branch, at a Hopf point or a flip |
//! | `changes` | Where multipliers cross the unit circle within one step of a branch |
//! | `loops` | Whether a branch is ending in a homoclinic loop |
//! | `branch` | One branch, from its first orbit to its end |
//! | `diagram` | Every branch over the range of one parameter |
//! | `search` | The cycles at the present parameters |

mod births;
mod branch;
mod changes;
mod diagram;
mod loops;
mod points;
mod returns;
mod runs;
mod search;

pub use diagram::follow_cycles;
pub use points::{CycleBifurcation, CycleDiagram, CyclePoint, LooseEnd, Reason};
pub use search::{Reach, cycles_near, find_unforced};
