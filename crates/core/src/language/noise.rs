//! Sources of noise: where a model may read one, and the model without them.
//!
//! Only a run draws. Every other analysis is of the model with each source at 0, so that is the model which `compile`
//! gives, and no analysis has to know of noise. It keeps its noisy twin, which has the same lists in the same order.

use super::error::{Error, ErrorKind};
use super::events::Trigger;
use super::model::{Model, Quantity};
use super::name::Name;
use super::setup::Setup;
use super::token::{Token, equals};
use crate::expression::{Binary, Graph, Input, Node, Op, Unary};
use std::sync::Arc;

/// One name of a `noise` line.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: Name,
    pub description: String,
}

/// `noise` is a keyword only on a line that defines nothing, so it can still be a name.
pub fn is_noise_line(tokens: &[Token]) -> bool {
    tokens[0].is_word("noise") && equals(tokens).is_none()
}

/// The names that such a line declares.
pub fn source_names(tokens: &[Token]) -> impl Iterator<Item = &Name> {
    tokens[1..].iter().filter_map(Token::name)
}

/// A rule for [`Graph::rewrite`] that makes some inputs zero, and with them every product that they are a factor of.
/// The graph itself keeps `0*x`, whose derivative is undefined wherever that of `x` is.
pub fn zeroing(is_zero: &dyn Fn(Input) -> bool) -> impl FnMut(&mut Graph, Op) -> Option<Node> {
    move |graph, op| {
        let vanishes = |node: Node| graph.value(node) == Some(0.0);
        let is_zero = match op {
            Op::Input(input) => is_zero(input),
            Op::Binary(Binary::Mul, a, b) => vanishes(a) || vanishes(b),
            Op::Binary(Binary::Div, a, _) => vanishes(a),
            Op::Select(_, yes, no) => vanishes(yes) && vanishes(no),
            _ => false,
        };
        is_zero.then(|| graph.constant(0.0))
    }
}

pub fn is_source(input: Input) -> bool {
    matches!(input, Input::Noise(_))
}

impl Model {
    /// The twin whose nodes read the sources. A model with no noise is its own.
    pub fn with_noise(&self) -> &Model {
        self.noisy.as_deref().unwrap_or(self)
    }

    /// How many sources this model's own nodes may read.
    pub fn sources_read(&self) -> usize {
        if self.noisy.is_some() { 0 } else { self.sources.len() }
    }

    /// This model with every source at 0, keeping the present one as its twin.
    pub fn silenced(mut self) -> Model {
        if !self.sources.is_empty() {
            let noisy = Arc::new(self.clone());
            self.rewrite(&mut zeroing(&is_source));
            self.noisy = Some(noisy);
        }
        self
    }

    /// Whether runs differ, which they do not if every source is multiplied by a parameter that is zero.
    pub fn draws_with(&self, setup: &Setup) -> bool {
        if self.sources.is_empty() {
            return false;
        }
        let mut model = self.with_noise().clone();
        let is_off = |input| matches!(input, Input::Parameter(i) if setup.parameters[i] == 0.0);
        let nodes = model.rewrite(&mut zeroing(&is_off));
        nodes.into_iter().any(|node| model.graph.varies(node).noise)
    }

    /// Refuses noise wherever it has no meaning.
    pub(super) fn check_noise(&self) -> Result<(), Error> {
        let rates = self.variables.iter().map(|variable| &variable.rate);
        let accounts = self.harvests.iter().flat_map(|harvest| [&harvest.catch, &harvest.price, &harvest.cost]);
        for rate in rates.chain(accounts).filter(|_| !self.is_stepped) {
            if let Some(source) = self.first_source(&nonlinear_parts(&self.graph, rate.node)) {
                return Err(ErrorKind::NonlinearNoise(source).at(rate.position));
            }
        }

        let mut certain: Vec<&Quantity> = self.assumptions.iter().map(|assumption| &assumption.test).collect();
        certain.extend(self.variables.iter().flat_map(|variable| &variable.history));
        for event in &self.events {
            if let Trigger::When { test, .. } = &event.trigger {
                certain.push(test);
            }
        }
        for quantity in certain {
            if let Some(source) = self.first_source(&[quantity.node]) {
                return Err(ErrorKind::MisplacedNoise(source).at(quantity.position));
            }
        }
        Ok(())
    }

    fn first_source(&self, nodes: &[Node]) -> Option<String> {
        let name = |input| if let Input::Noise(k) = input { Some(self.sources[k].name.spelling.clone()) } else { None };
        self.graph.inputs(nodes).into_iter().find_map(name)
    }
}

/// The parts of an expression that do anything with noise but add it or scale it.
fn nonlinear_parts(graph: &Graph, root: Node) -> Vec<Node> {
    let is_noisy = |node: Node| graph.varies(node).noise;
    let mut parts = graph.reachable(&[root]);
    parts.retain(|&node| match graph.op(node) {
        Op::Input(_) | Op::Unary(Unary::Neg, _) | Op::Binary(Binary::Add | Binary::Sub | Binary::Hold, ..) => false,
        Op::Binary(Binary::Mul, a, b) => is_noisy(a) && is_noisy(b),
        Op::Binary(Binary::Div, _, decisive) | Op::Select(decisive, ..) => is_noisy(decisive),
        _ => is_noisy(node),
    });
    parts
}
