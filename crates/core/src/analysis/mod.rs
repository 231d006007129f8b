//! What can be said of a model beyond its curves. Everything here works on any model.
//!
//! An analysis of equilibria sees a model as a [`dynamics::Dynamics`]: a state, the flow or map that moves it on, and
//! the derivatives of that. Its [`law::Law`] says which of the two it is. "Equilibrium" stands for a map's fixed
//! point too, and a linearisation's "roots" are its eigenvalues, which for a map are the multipliers.
//!
//! Each module uses only those before it in this list:
//!
//! | Module | Gives |
//! | --- | --- |
//! | [`law`] | Flow or map, and what it means for a root to grow under each |
//! | [`first_order`] | A model that steps, with its lags as further variables |
//! | [`extremes`] | The range and turning points of a sampled curve |
//! | [`repetition`] | The cycle that the last steps of a run keep to |
//! | [`roots`] | Every solution of a system of equations, by interval arithmetic |
//! | [`conserved`] | Weighted sums of the variables that never change |
//! | [`stability`] | The roots of a linearisation, and their verdict |
//! | [`dynamics`] | A model's residuals and Jacobian at any state |
//! | [`equilibria`] | Every equilibrium, with its stability |
//! | [`delay`] | The delays at which an equilibrium loses or gains stability |
//! | [`lyapunov`] | Global stability, by Volterra's function |
//! | [`tracker`] | The equilibria at many values of the parameters, quickly |
//! | [`trend`] | What each variable is doing at the end of a run |
//! | [`demography`] | The growth rate, stable distribution and elasticities of a Leslie matrix |
//! | [`limit_set`] | The equilibrium or cycle that a run approaches |
//! | [`bifurcation`] | Branches of equilibria, where their stability changes, and cycles |
//! | [`collocation`] | A cycle of an unforced flow, solved for from a guess, and its multipliers |
//! | [`cycles`] | Cycles that are solved for, with their multipliers |
//! | [`slope_field`] | The rate of one variable at any time and value |
//! | [`exponent`] | The largest Lyapunov exponent of a run |
//! | [`economics`] | Yield, rent and the best effort |
//! | [`explore`] | Outcomes over a grid of settings, and sensitivity |
//! | [`ensemble`] | The means, quantiles and risks of many runs with noise |
//! | [`strategies`] | Harvest rules on the same draws, and a fishery that the reader runs |
//! | [`fit`] | The parameters that best match data |

pub mod bifurcation;
pub mod collocation;
pub mod conserved;
pub mod cycles;
pub mod delay;
pub mod demography;
pub mod dynamics;
pub mod economics;
pub mod ensemble;
pub mod equilibria;
pub mod explore;
pub mod exponent;
pub mod extremes;
pub mod first_order;
pub mod fit;
pub mod law;
pub mod limit_set;
pub mod lyapunov;
mod multistart;
pub mod repetition;
pub mod roots;
pub mod slope_field;
pub mod stability;
pub mod strategies;
#[cfg(test)]
mod tests;
pub mod tracker;
pub mod trend;
