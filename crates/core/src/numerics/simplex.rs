//! The simplex search of Nelder and Mead (1965) for a local maximum. It takes a function and a first simplex, and gives
//! the best vertex. It needs no derivatives, so it copes with ridges and jumps. It pauses after each step.
//!
//! The `argmin` crate (0.11) has this method, but does not build for `wasm32-unknown-unknown` without JavaScript: it
//! needs `getrandom` and `web-time` even with no features. It also stops when the vertices' values agree, which never
//! happens beside a jump, and does not show the vertices to a caller who would stop on their distance.

use super::interpolate;
use crate::task;

/// Where a new vertex goes on the line from the centroid, at 0, to the worst vertex, at 1. These are the usual values.
const REFLECTION: f64 = -1.0;
const EXPANSION: f64 = -2.0;
const OUTER_CONTRACTION: f64 = -0.5;
const INNER_CONTRACTION: f64 = 0.5;
/// When none of those helps, every vertex keeps this share of its distance from the best.
const SHRINK: f64 = 0.5;

/// The search ends at whichever of these comes first.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// Every vertex is this near the best along every axis.
    pub width: f64,
    /// The function has been evaluated this often.
    pub evaluations: usize,
}

#[derive(Clone, Debug)]
pub struct Vertex {
    pub point: Vec<f64>,
    /// Minus infinity where the function has none.
    pub value: f64,
}

/// The first simplex is `start`, and `start` plus each of `edges`, of which there is one for each axis.
pub async fn nelder_mead(
    start: &[f64],
    edges: &[Vec<f64>],
    stop: Stop,
    function: &mut dyn FnMut(&[f64]) -> f64,
) -> Vertex {
    let mut objective = Objective { function, evaluations: 0 };
    let mut simplex = vec![objective.vertex(start.to_vec())];
    for edge in edges {
        simplex.push(objective.vertex(start.iter().zip(edge).map(|(x, step)| x + step).collect()));
    }

    loop {
        simplex.sort_by(|a, b| b.value.total_cmp(&a.value));
        if is_within(&simplex, stop.width) || objective.evaluations >= stop.evaluations {
            return simplex.swap_remove(0);
        }
        step(&mut simplex, &mut objective);
        task::pause().await;
    }
}

struct Objective<'a> {
    function: &'a mut dyn FnMut(&[f64]) -> f64,
    evaluations: usize,
}

impl Objective<'_> {
    fn vertex(&mut self, point: Vec<f64>) -> Vertex {
        self.evaluations += 1;
        let value = (self.function)(&point);
        Vertex { point, value: if value.is_nan() { f64::NEG_INFINITY } else { value } }
    }
}

fn is_within(simplex: &[Vertex], width: f64) -> bool {
    let best = &simplex[0].point;
    simplex.iter().all(|vertex| vertex.point.iter().zip(best).all(|(x, best)| (x - best).abs() <= width))
}

/// Replaces the worst vertex, or else shrinks the simplex. The vertices come in order, the best first.
fn step(simplex: &mut [Vertex], objective: &mut Objective) {
    let n = simplex.len() - 1;
    let mean = |axis: usize| simplex[..n].iter().map(|vertex| vertex.point[axis]).sum::<f64>() / n as f64;
    let centroid: Vec<f64> = (0..n).map(mean).collect();
    let worst = simplex[n].clone();
    let mut on_line = |share: f64| objective.vertex(interpolate(&centroid, &worst.point, share));

    let reflected = on_line(REFLECTION);
    if reflected.value > simplex[0].value {
        let expanded = on_line(EXPANSION);
        simplex[n] = if expanded.value > reflected.value { expanded } else { reflected };
        return;
    }
    if reflected.value > simplex[n - 1].value {
        simplex[n] = reflected;
        return;
    }

    let contracted = on_line(if reflected.value > worst.value { OUTER_CONTRACTION } else { INNER_CONTRACTION });
    if contracted.value > worst.value.max(reflected.value) {
        simplex[n] = contracted;
        return;
    }

    for k in 1..=n {
        simplex[k] = objective.vertex(interpolate(&simplex[0].point, &simplex[k].point, SHRINK));
    }
}
