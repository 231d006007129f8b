//! A cycle of an unforced flow as the solution of a boundary-value problem, with or without delays.
//!
//! Time is measured in periods, so that an orbit is a periodic function of its *phase*, from 0 to 1, and the period is
//! one more unknown. That function is a polynomial on each interval of a mesh, and has to obey the equations at the
//! interval's Gauss points (de Boor and Swartz 1973; for delays, Engelborghs, Luzyanina, in 't Hout and Roose 2000).
//! No run is involved, so an unstable cycle is as easy to find as a stable one.
//!
//! Each file uses only those before it in this table.
//!
//! | File | Its job |
//! | --- | --- |
//! | `profile` | A periodic function as polynomials on a mesh, and the mesh that suits it |
//! | `orbit` | A profile with its period, and the coordinates in which it holds the state |
//! | `field` | The model's rates and their derivatives at any phase of an orbit |
//! | `blocks` | The collocation equations, linearised interval by interval |
//! | `elimination` | Reduces those to a few dense equations |
//! | `problem` | Newton's steps for the orbit, as a curve that continuation can follow |
//! | `floquet` | The multipliers |
//! | `measure` | The range and the mean of each variable and formula |

mod blocks;
mod elimination;
mod field;
mod floquet;
mod measure;
mod orbit;
mod problem;
mod profile;

pub use field::{Field, Limitation, Tapes};
pub use floquet::Multipliers;
pub use measure::Extremes;
pub use orbit::{Coordinates, Orbit};
pub use problem::{Accuracy, Problem};
pub use profile::Profile;
