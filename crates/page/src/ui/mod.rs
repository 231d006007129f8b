//! The page as Leptos components.
//!
//! `frame` is what every view stands in, and `controls` the column of sliders. `state` holds what the page knows, and
//! `widgets` the parts that views share. Each other folder is one view, or the Share dialog.

mod controls;
mod data;
mod equations;
mod equilibria;
mod explore;
mod frame;
mod gallery;
mod harvest;
mod manage;
mod paper;
mod share;
mod simulate;
mod state;
mod widgets;

pub use frame::App;
