//! The page as Leptos components.

mod controls;
mod data;
mod equations;
mod equilibria;
mod explore;
pub mod frame;
mod gallery;
mod harvest;
mod paper;
mod share;
mod simulate;
pub mod state;
mod widgets;
