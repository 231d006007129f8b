//! The numbers that a model is run with: parameters and chosen starts in, and every start and delay out.
//!
//! A start or a delay may be a formula of the parameters, so whether it is valid is known only here, and not when the
//! model is compiled.

use super::error::{Error, ErrorKind};
use super::model::Model;
use crate::expression::{Evaluator, Input, Node, Op, Tape};
use crate::numerics::Draws;

/// A value for everything that stays fixed during a run, checked against the model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup {
    pub parameters: Vec<f64>,
    pub initial: Vec<f64>,
    /// The length of each of the model's lags, or `None` for one that varies during a run.
    pub delays: Vec<Option<f64>>,
    pub time: [f64; 2],
    /// The length of `time` as it was first set. Steps with white noise go by this, so that a run which is made to end
    /// early takes the same ones.
    pub full_span: f64,
    pub draws: Draws,
}

impl Setup {
    /// A starting value that `initial` does not give follows its formula.
    pub fn new(model: &Model, parameters: Vec<f64>, initial: &[Option<f64>], time: [f64; 2]) -> Result<Setup, Error> {
        let mut setup = Setup {
            parameters,
            initial: vec![0.0; initial.len()],
            delays: Vec::new(),
            time,
            full_span: time[1] - time[0],
            draws: Draws::default(),
        };
        for &index in &model.initial_order {
            setup.initial[index] = setup.checked_start(model, index, initial[index])?;
        }
        setup.check_delays(model)?;
        setup.check_schedules(model)?;
        setup.update_delays(model);
        Ok(setup)
    }

    fn checked_start(&self, model: &Model, index: usize, given: Option<f64>) -> Result<f64, Error> {
        let variable = &model.variables[index];
        let start = &variable.initial;
        let value = given.or(model.graph.value(start.node)).unwrap_or_else(|| self.evaluate(model, &[start.node])[0]);

        let name = || variable.name.spelling.clone();
        if !value.is_finite() {
            return Err(ErrorKind::UndefinedStart(name()).at(start.position));
        }
        if variable.population && value < 0.0 {
            return Err(ErrorKind::NegativeStart(name(), value).at(start.position));
        }
        Ok(value)
    }

    fn check_delays(&self, model: &Model) -> Result<(), Error> {
        let parameter_name = |input| match input {
            Input::Parameter(i) => Some(model.parameters[i].name.spelling.clone()),
            _ => None,
        };
        let nodes: Vec<Node> = model.delays.iter().map(|delay| delay.length).collect();

        for (delay, length) in model.delays.iter().zip(self.evaluate(model, &nodes)) {
            let names = || model.graph.inputs(&[delay.length]).into_iter().filter_map(parameter_name).collect();
            if !(length >= 0.0 && length.is_finite()) {
                return Err(ErrorKind::NegativeDelay { names: names(), length }.at(delay.position));
            }
            if model.is_stepped && length.fract() != 0.0 {
                return Err(ErrorKind::FractionalLag { names: names(), length }.at(delay.position));
            }
        }
        Ok(())
    }

    /// For after a change of parameters. The lengths are not checked.
    pub fn update_delays(&mut self, model: &Model) {
        let lengths = self.evaluate(model, &model.lags.iter().map(|lag| lag.delay).collect::<Vec<_>>());
        self.delays =
            lengths.into_iter().enumerate().map(|(lag, length)| (!model.lag_varies(lag)).then_some(length)).collect();
    }

    /// Whether a lag always reads the present.
    pub fn is_zero_lag(&self, lag: usize) -> bool {
        self.delays[lag] == Some(0.0)
    }

    /// Whether every constant delay is finite, and zero or more.
    pub fn has_valid_delays(&self) -> bool {
        self.delays.iter().flatten().all(|delay| (0.0..f64::INFINITY).contains(delay))
    }

    /// The value of an input that is fixed during a run. A source of noise is 0, and any other is undefined.
    pub fn get(&self, input: Input) -> f64 {
        match input {
            Input::Start => self.time[0],
            Input::Parameter(index) => self.parameters[index],
            Input::Initial(index) => self.initial[index],
            Input::Noise(_) => 0.0,
            _ => f64::NAN,
        }
    }

    /// Evaluates expressions that do not change during a run.
    pub fn evaluate(&self, model: &Model, nodes: &[Node]) -> Vec<f64> {
        // Most are a number or a parameter, and need no tape.
        let plain = |&node: &Node| {
            if let Op::Input(input) = model.graph.op(node) { Some(self.get(input)) } else { model.graph.value(node) }
        };
        if let Some(values) = nodes.iter().map(plain).collect() {
            return values;
        }
        Evaluator::new(&Tape::new(&model.graph, &[], nodes), |input| self.get(input)).outputs().collect()
    }

    pub fn span(&self) -> f64 {
        self.time[1] - self.time[0]
    }
}
