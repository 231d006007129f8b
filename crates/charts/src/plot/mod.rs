//! The general machinery of figures. It knows of no model or analysis.
//!
//! | Step | Files |
//! | --- | --- |
//! | Describe | [`figure`], made of an [`axis`] with its [`range`] and each [`mark`], in a [`stroke`] and a [`theme`]'s colour |
//! | Fit to a size | [`layout`], which gives each chart an [`area`] |
//! | Draw | [`render`], with a [`pen`]. Curves pass through [`clip`] and [`simplify`] on the way |
//!
//! [`density`] is the mark for very many points. [`contour`] finds lines and label places on a grid, for the figures that have one.
//!
//! A place is in one of three units: the data's own, fractions of the axes (0 to 1 from the bottom left), or CSS pixels
//! (from the top left). Lengths that should grow with the type are in ems, which are multiples of the font's size.

pub mod area;
pub mod axis;
pub mod clip;
pub mod contour;
pub mod density;
pub mod figure;
pub mod layout;
pub mod mark;
pub mod pen;
pub mod point;
pub mod range;
pub mod render;
pub mod simplify;
pub mod stroke;
pub mod theme;
