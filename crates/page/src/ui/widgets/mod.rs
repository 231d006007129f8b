//! The parts that several views are made of.

pub mod answer;
pub mod button;
pub mod card;
pub mod choice;
pub mod downloads;
pub mod equations;
pub mod legend;
pub mod link;
pub mod math;
pub mod number_field;
pub mod plot;
pub mod progress;
pub mod table;
