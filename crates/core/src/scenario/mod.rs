//! A model with its settings, and the link that carries it.
//!
//! A link is read into a [`Scenario`], which is plain data. [`Scenario::study`] checks that against its model and gives
//! a [`Study`], from which everything is computed. The page changes only scenarios, and checks each one again, so a link
//! and a slider pass through the same code.
//!
//! Each file uses only those in its own row and the rows above:
//!
//! | Files | Are for |
//! | --- | --- |
//! | `error`, `view`, `fields` | The scenario and its error |
//! | `compression`, `link` | Reading and writing links |
//! | `names`, `compiled`, `defaults` | What a model offers: its names, its compiled form and its presets' values |
//! | `study`, `setting`, `title` | The study, and the numbers that a reader can change in it |
//! | `starts`, `pins`, `chance`, `harvest`, `totals`, `explore`, `grid`, `orbits` | The settings of one feature each |
//! | `columns`, `data`, `fitting`, `projection` | A table's meaning for a model, the fit to it, and what follows its last row |
//! | `check` | Making a study from a scenario |
//! | `stray` | The keys of a link that lack their prefix |
//! | `comparison`, `retype`, `rules` | Making other scenarios from a study |
//! | `management` | What the Manage view computes from a study |

mod chance;
mod check;
mod columns;
mod comparison;
mod compiled;
mod compression;
mod data;
mod defaults;
mod error;
mod explore;
mod fields;
mod fitting;
mod grid;
mod harvest;
mod link;
mod management;
mod names;
mod orbits;
mod pins;
mod projection;
mod retype;
mod rules;
mod setting;
mod starts;
mod stray;
mod study;
#[cfg(test)]
mod tests;
mod title;
mod totals;
mod view;

pub use chance::{MOST_KEPT, too_much_work};
pub use check::{check_firings, check_steps};
pub use columns::{ColumnMapping, ColumnRole, ROW_NAMES};
pub use comparison::Comparison;
pub use compiled::Compiled;
pub(crate) use compression::add_compressor;
pub use error::Error;
pub use explore::{quantities, quantity};
pub use fields::Scenario;
pub use grid::GridAxis;
pub use link::{is_creel_key, read_link, unwrapped};
pub use names::Role;
pub use rules::MOST_YEARS;
pub use setting::Setting;
pub use stray::StrayKey;
pub use study::Study;
pub use title::typed_title;
pub use totals::swept_name;
pub use view::View;
