//! Solves a model's equations over time. A [`System`], its values and [`Options`] go in, and a [`Run`] comes out, which
//! can be read at any time that it reached.
//!
//! A model is compiled once, to a [`System`]. Then `run_loop` repeats three things until the time is up:
//!
//! 1. The `stepper` takes a step, asking the `right_hand_side` for rates. Every switch is locked meanwhile, so the
//!    rates are smooth. The step's polynomials join the `trajectory`, which is also the past that delays read.
//! 2. `event_location` finds the first moment in the step at which a lock is wrong, or a population reaches or
//!    leaves zero. The step is cut there.
//! 3. After such an event, or at the time of one of the model's own, `firing` makes any jumps that are due, and
//!    `discrete_state` decides how the run goes on.
//!
//! While no event can happen, `fast_path` takes the steps instead, many at a time. A model that steps needs none
//! of this, and `iteration` makes its run. With white noise, `noisy_stepper` takes the place of the first two.
//!
//! Each file uses only those before it in this table.
//!
//! | File | Its job |
//! | --- | --- |
//! | `options`, `event` | What a run is asked for, and what it reports |
//! | `polynomial`, `iterates`, `trajectory`, `subinterval` | Dense output, and parts of a step |
//! | `step`, `tableau` | One step's data and error norm, and the explicit method's coefficients |
//! | `generated_step` | A whole explicit step as one tape |
//! | `switches`, `varying_delays`, `triggers`, `arguments`, `diffusion`, `system` | Compiling a model |
//! | `brownian` | The path of a source of white noise |
//! | `sliding`, `right_hand_side`, `discrete_state` | The rates, and which form of them is in force |
//! | `dopri`, `radau`, `stiffness` | The explicit and the implicit method, and the choice between them |
//! | `breakpoints`, `pulses`, `step_size`, `delayed_times` | Step-size control |
//! | `stepper`, `fast_path` | Taking steps |
//! | `event_location`, `singularity`, `underflow` | What can interrupt a run |
//! | `rossler`, `noisy_step_size`, `noisy_stepper` | The method for white noise, its lengths and its steps |
//! | `thresholds`, `firing` | The model's own events: which are due, and their jumps |
//! | `run`, `run_loop`, `iteration` | The result, and the loops that make it |
//! | `forgetting` | Runs of a model that steps, in flat memory |
//! | `lanes` | Many runs of a model that steps at once, for a sweep |
//! | `lowest`, `lockstep` | For ensembles: a run's minimum so far, and many runs of a model that steps at once |
//!
//! Work is counted in operations, where one is about an instruction of a tape. Files add their own estimates to the
//! count, which sets the budget, the pauses and the choice of method, so changing an estimate can change a result.

mod arguments;
mod breakpoints;
mod brownian;
mod delayed_times;
mod diffusion;
mod discrete_state;
mod dopri;
mod event;
mod event_location;
#[cfg(test)]
mod event_tests;
mod fast_path;
mod firing;
mod forgetting;
mod generated_step;
mod iterates;
mod iteration;
mod lanes;
mod lockstep;
mod lowest;
#[cfg(test)]
mod noise_tests;
mod noisy_step_size;
mod noisy_stepper;
mod options;
mod polynomial;
mod pulses;
mod radau;
mod right_hand_side;
mod rossler;
mod run;
mod run_loop;
mod singularity;
mod sliding;
mod step;
mod step_size;
mod stepper;
mod stiffness;
mod subinterval;
mod switches;
mod system;
mod tableau;
#[cfg(test)]
mod tests;
mod thresholds;
mod trajectory;
mod triggers;
mod underflow;
mod varying_delays;

pub use event::{Event, EventKind, Firing};
pub use firing::MOST_FIRINGS;
pub use forgetting::{solve_at, solve_keeping};
pub use iteration::{MOST_STEPS, step_times, whole_steps};
pub use lanes::Lanes;
pub use lockstep::Lockstep;
pub use options::Options;
pub use run::{Run, Samples};
pub use run_loop::{resume, solve};
pub use switches::is_step_function;
pub use system::System;
