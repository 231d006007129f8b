//! A figure as a file. [`CaptionedFigure`] makes a picture that can be understood away from the page, and [`table`]
//! lists the numbers behind it.

mod captioned;
mod svg;
pub mod table;

pub use captioned::CaptionedFigure;
