//! The views that a link can name.

use serde::{Deserialize, Serialize};

/// A view of the page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum View {
    #[default]
    Simulate,
    Equilibria,
    Explore,
    Harvest,
    Data,
    Equations,
    Paper,
    Gallery,
    Manage,
}

impl View {
    /// In the order of the tabs. A view that is not here has no tab, and no link opens it.
    #[doc(hidden)]
    pub const ALL: [View; 9] = [
        View::Simulate,
        View::Equilibria,
        View::Explore,
        View::Harvest,
        View::Manage,
        View::Data,
        View::Equations,
        View::Paper,
        View::Gallery,
    ];

    /// Its name in a link.
    #[doc(hidden)]
    pub fn key(self) -> &'static str {
        match self {
            View::Simulate => "simulate",
            View::Equilibria => "equilibria",
            View::Explore => "explore",
            View::Harvest => "harvest",
            View::Manage => "manage",
            View::Data => "data",
            View::Equations => "equations",
            View::Paper => "paper",
            View::Gallery => "gallery",
        }
    }
}
