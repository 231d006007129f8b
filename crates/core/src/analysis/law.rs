//! The two kinds of law of motion, and what the roots of a linearisation mean under each.
//!
//! A disturbance along a root λ of a flow changes as exp(λt), and one along a root μ of a map as μᵗ. The rest of the
//! analyses ask here whether a root grows and how fast it turns, and so serve both.

use crate::expression::{Graph, Input, Node};
use crate::language::Model;
use crate::solve::{step_times, whole_steps};
use num_complex::Complex64 as C;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::f64::consts::PI;

/// Off the axes hardly any pair of floats has a modulus of exactly 1, so one this near counts as on the unit circle.
const ON_THE_CIRCLE: f64 = 4.0 * f64::EPSILON;
/// Growth rates are put in order without this many of their last bits, which leaves ten figures.
const IGNORED_BITS: u32 = 18;

/// How the right-hand sides f of a model's equations move its state x on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Law {
    /// dx/dt = f(x). A root grows if its real part is above 0.
    #[default]
    Flow,
    /// x(t + 1) = f(x(t)). A root grows if its modulus is above 1.
    Map,
}

impl Law {
    pub fn of(model: &Model) -> Law {
        if model.is_stepped { Law::Map } else { Law::Flow }
    }

    /// The latest moment up to `t` at which a run from `start` has a state of its own.
    pub fn latest_moment(self, start: f64, t: f64) -> f64 {
        match self {
            Law::Flow => t,
            Law::Map => (start + whole_steps(start, t)).min(t),
        }
    }

    /// `count` even intervals of a run, or each of its steps if those are no more.
    pub fn even_times(self, [start, end]: [f64; 2], count: usize) -> Vec<f64> {
        if self == Law::Map && whole_steps(start, end) <= count as f64 {
            return step_times(start, end).collect();
        }
        let even = (0..count).map(|k| start + (end - start) * k as f64 / count as f64).chain([end]);
        even.map(|t| self.latest_moment(start, t)).collect()
    }

    /// What is zero at an equilibrium, from one variable's right-hand side: its rate, or its change over one step.
    pub fn residual(self, graph: &mut Graph, right_side: Node, variable: usize) -> Node {
        match self {
            Law::Flow => right_side,
            Law::Map => {
                let now = graph.input(Input::State(variable));
                graph.sub(right_side, now)
            }
        }
    }

    /// The δ for which money that comes after a time t is worth exp(−δt). A step discounts by 1/(1 + `discount`).
    pub fn force_of_interest(self, discount: f64) -> f64 {
        match self {
            Law::Flow => discount,
            Law::Map => discount.ln_1p(),
        }
    }

    /// What a unit that is there now is worth, in units that the right-hand side adds. A map's come a step later.
    pub fn head_start(self, discount: f64) -> f64 {
        match self {
            Law::Flow => 1.0,
            Law::Map => 1.0 + discount,
        }
    }

    /// The rate at which a disturbance along this root grows, per unit of time or per step. It is zero on the boundary
    /// of stability: the imaginary axis, or the unit circle.
    pub fn growth(self, root: C) -> f64 {
        match self {
            Law::Flow => root.re,
            Law::Map if (root.norm() - 1.0).abs() <= ON_THE_CIRCLE => 0.0,
            Law::Map => root.norm().ln(),
        }
    }

    pub fn grows(self, root: C) -> bool {
        self.growth(root) > 0.0
    }

    /// How fast a disturbance along this root turns, in radians per unit of time or per step.
    pub fn frequency(self, root: C) -> f64 {
        match self {
            Law::Flow => root.im.abs(),
            Law::Map => root.arg().abs(),
        }
    }

    /// No root turns faster than this. A map's fastest disturbance changes sign at every step.
    pub fn highest_frequency(self) -> f64 {
        match self {
            Law::Flow => f64::INFINITY,
            Law::Map => PI,
        }
    }

    /// The root of a disturbance that stays as it is. At an equilibrium f(x) is this multiple of x, so the residual's
    /// Jacobian is f's less this on the diagonal.
    pub fn stationary_root(self) -> f64 {
        match self {
            Law::Flow => 0.0,
            Law::Map => 1.0,
        }
    }

    /// The root on the boundary of stability that has this frequency.
    pub fn boundary_root(self, frequency: f64) -> C {
        match self {
            Law::Flow => C::new(0.0, frequency),
            Law::Map => C::cis(frequency),
        }
    }

    /// The nearest point of the boundary of stability.
    pub fn onto_boundary(self, root: C) -> C {
        match self {
            Law::Flow => C::new(0.0, root.im),
            Law::Map => root / root.norm(),
        }
    }

    /// The order in which roots are listed: by falling growth, and then by falling imaginary part.
    pub fn order(self, a: C, b: C) -> Ordering {
        let rounded_growth = |root: C| {
            let bits = self.growth(root).to_bits() + (1 << (IGNORED_BITS - 1));
            // Adding zero turns −0 into 0.
            f64::from_bits(bits >> IGNORED_BITS << IGNORED_BITS) + 0.0
        };
        rounded_growth(b).total_cmp(&rounded_growth(a)).then(b.im.total_cmp(&a.im))
    }
}
