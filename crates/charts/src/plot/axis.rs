//! An axis: a range, its title, and how its values are written.

use super::range::{Range, Tick};

/// Times below this may be years, which take no comma.
const YEARS_BELOW: f64 = 1e4;

#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub range: Range,
    pub title: String,
    pub is_time: bool,
    /// Words to stand at 0, 1, 2 and so on, in place of numbers.
    pub categories: Vec<String>,
}

impl Axis {
    pub const TIME_TITLE: &str = "time, t";

    pub fn new(range: Range, title: impl Into<String>) -> Axis {
        Axis { range, title: title.into(), is_time: false, categories: Vec::new() }
    }

    /// A linear axis that holds these values and zero.
    pub fn from_zero(values: impl Iterator<Item = f64>, title: impl Into<String>) -> Axis {
        Axis::new(Range::around(values.chain([0.0]), false), title)
    }

    pub fn time([start, end]: [f64; 2]) -> Axis {
        Axis { is_time: true, ..Axis::new(Range::exact(start, end), Axis::TIME_TITLE) }
    }

    /// At most about `count` ticks, or one for each category.
    pub fn ticks(&self, count: usize) -> Vec<Tick> {
        if !self.categories.is_empty() {
            let tick = |(row, name): (usize, &String)| Tick { value: row as f64, label: name.clone() };
            return self.categories.iter().enumerate().map(tick).collect();
        }
        let ticks = self.range.ticks(count).into_iter();
        ticks.map(|Tick { value, label }| Tick { value, label: self.punctuated(label) }).collect()
    }

    /// A value as the read-out under the pointer gives it.
    pub fn reading(&self, value: f64) -> String {
        match self.categories.get(value.round() as usize) {
            Some(category) => category.clone(),
            None => self.punctuated(self.range.reading(value)),
        }
    }

    fn punctuated(&self, number: String) -> String {
        let may_be_year = self.is_time && self.range.at(1.0) < YEARS_BELOW;
        if may_be_year { number.replace(',', "") } else { number }
    }
}
