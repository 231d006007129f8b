//! Results put into words. A sentence says no more than was computed.

pub mod assumption;
pub mod claims;
pub mod compared;
pub mod derivation;
pub mod economics;
pub mod equilibria;
pub mod explore;
pub mod fit;
pub mod grouping;
pub mod noun;
pub mod run;
pub mod stability;
#[cfg(test)]
mod tests;
