//! What can be said of a model beyond its curves. Everything here works on any model.

pub mod outcome;
