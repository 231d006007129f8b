//! What the page knows: the scenario, the results that derive from it, and the screen.

pub mod derived;
pub mod files;
pub mod map_cells;
pub mod results;
pub mod screen;
pub mod store;
pub mod work;
