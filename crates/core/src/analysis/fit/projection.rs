//! Runs a model on past the last row of its data, with some parameters set for that future, such as the catch.
//!
//! The future is two more rows of the table, so the run is the same one that is compared with the data.

use super::Data;
use super::overlay::curve_times;
use crate::analysis::law::Law;
use crate::language::{Model, Setup};
use crate::solve::{Samples, System};
use serde::{Deserialize, Serialize};

/// What the reader sets for the future.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub duration: f64,
    /// Parameters with their values. Any other keeps its last.
    pub values: Vec<(usize, f64)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Projection {
    /// When the plan starts and ends.
    pub future: [f64; 2],
    /// The plan's parameters and those that follow a column, with their values then.
    pub values: Vec<(usize, f64)>,
    /// From the first row on, as far as the run got.
    pub samples: Samples,
}

/// The last row's catch is known too, so where columns drive the model the future starts when the next row is due.
pub fn future_start(model: &Model, data: &Data) -> f64 {
    let [start, last] = data.span();
    let law = Law::of(model);
    match law {
        _ if data.inputs.is_empty() => law.latest_moment(start, last),
        Law::Map => law.latest_moment(start, last) + 1.0,
        Law::Flow => last + (last - data.t.iter().rfind(|&&t| t < last).unwrap_or(&last)),
    }
}

impl Projection {
    /// `setup` is that of the run over the data.
    pub async fn new(model: &Model, setup: &Setup, data: &Data, plan: &Plan) -> Projection {
        let from = future_start(model, data);
        let end = Law::of(model).latest_moment(from, from + plan.duration);

        let mut extended = Data { t: data.t.clone(), inputs: data.inputs.clone(), ..Data::default() };
        extended.t.retain(|&t| t <= from);
        for &(parameter, _) in &plan.values {
            if !extended.inputs.iter().any(|(driven, _)| *driven == parameter) {
                extended.inputs.push((parameter, vec![setup.parameters[parameter]; extended.t.len()]));
            }
        }
        extended.t.extend([from, end]);

        let mut values = Vec::new();
        for (parameter, column) in &mut extended.inputs {
            let planned = plan.values.iter().find(|(planned, _)| planned == parameter);
            let value = planned.map_or(column[column.len() - 1], |&(_, value)| value);
            column.extend([value; 2]);
            values.push((*parameter, value));
        }

        let mut times = [curve_times(model, [data.t[0], from]), curve_times(model, [from, end])].concat();
        times.dedup();
        let system = System::new(model, |lag| setup.is_zero_lag(lag));
        let samples = extended.curves(&system, setup, &times).await;
        Projection { future: [from, end], values, samples }
    }

    /// The index of the first sample of the future.
    pub fn first_future(&self) -> usize {
        self.samples.t.partition_point(|&t| t < self.future[0])
    }
}
