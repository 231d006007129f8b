//! Results put into words. A sentence says no more than was computed.

pub mod assumption;
pub mod noun;
pub mod run;
#[cfg(test)]
mod tests;
