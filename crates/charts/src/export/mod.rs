//! Figures as files.

mod captioned;
mod svg;
pub mod table;

pub use captioned::CaptionedFigure;
