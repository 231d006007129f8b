//! What the page knows: the scenario, the results that derive from it, and the screen.
//!
//! Data goes one way. `store` holds the one checked scenario. `results` derives a model's runs and equilibria from it,
//! asking the engine through `work` for what is slow, and components derive what they show from those.

mod chaos;
pub mod deferred;
pub mod derived;
pub mod divided;
pub mod drag;
pub mod files;
pub mod map_cells;
pub mod parts;
pub mod results;
pub mod screen;
pub mod store;
pub mod work;
