//! Everything that speaks to the browser, other than the components.

pub mod address;
pub mod canvas;
pub mod drafts;
pub mod engine;
pub mod files;
mod late_parts;
pub mod modules;
pub mod screen;
