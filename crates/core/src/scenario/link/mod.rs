//! Reads and writes links, such as `#v=1&model=food-chain&p.E1=0.5`. Names are checked later, against the model.
//!
//! A link is written so that mail and chat programs leave it alone, and read so that what they do to it anyway does no
//! harm. To add a key, list it in `keys`, and give it a line in `read` and in `write`.

mod keys;
mod read;
mod wrapped;
mod write;

pub use keys::is_creel_key;
pub use read::{foreign_numbers, read_link};
pub use wrapped::unwrapped;
