//! The places at which a model's rates jump, and what any expression is on each side of them.
//!
//! A *switch* is a comparison, a `sign` or a `floor`, and its *guard* is the expression that is zero on its threshold.
//! A quotient such as `abs(u)/u` counts as `sign(u)`. Any other test is read just to the side of the threshold, so two
//! that switch at the same place do so together, however they are written.

use crate::expression::{Binary, Graph, Input, Node, Op, Unary};

/// Other tests are read this share of the state to the side: beyond its error, and short of any other threshold.
const ASIDE: f64 = 1e-8;
/// Stands for a guard that is all but zero. Its fourth power is still a float.
const ALMOST_ZERO: f64 = 1e-70;

/// One operation for each guard that reads the present state and no past one.
pub fn switches_in(graph: &Graph, nodes: &[Node]) -> Vec<Op> {
    let written = graph.reachable(nodes).into_iter().map(|node| graph.op(node));
    let quotients = signs_by_division(graph, nodes).into_iter().map(|u| Op::Unary(Unary::Sign, u));

    let mut graph = graph.clone();
    let mut found: Vec<(Node, Op)> = Vec::new();
    for op in quotients.chain(written) {
        if let Some((guard, _)) = guard_of(&mut graph, op)
            && graph.varies(guard).state
            && !graph.varies(guard).lag
            && found.iter().all(|&(known, _)| known != guard)
        {
            found.push((guard, op));
        }
    }
    found.into_iter().map(|(_, op)| op).collect()
}

/// Each u that has a kink at zero and is a factor of a divisor, as in `abs(u)/u`, `u/abs(u)` and `max(u, 0)/u`.
fn signs_by_division(graph: &Graph, nodes: &[Node]) -> Vec<Node> {
    let mut kinked = Vec::new();
    let mut factors = Vec::new();
    // Operands come later in this order, so a factor is known before its own factors are looked for.
    for node in graph.reachable(nodes).into_iter().rev() {
        let op = graph.op(node);
        match op {
            Op::Binary(Binary::Div, _, divisor) => factors.push(divisor),
            Op::Unary(Unary::Abs, u) => kinked.push(u),
            Op::Binary(Binary::Min | Binary::Max, u, zero) | Op::Binary(Binary::Min | Binary::Max, zero, u)
                if graph.value(zero) == Some(0.0) =>
            {
                kinked.push(u);
            }
            Op::Unary(Unary::Sqrt, square) => {
                if let Op::Unary(Unary::Square, u) = graph.op(square) {
                    kinked.push(u);
                }
            }
            _ => {}
        }

        let keeps_zeros = matches!(
            op,
            Op::Binary(Binary::Mul, ..) | Op::Unary(Unary::Neg | Unary::Abs | Unary::Sqrt | Unary::Square, _)
        );
        if keeps_zeros && factors.contains(&node) {
            factors.extend(op.operands());
        }
    }
    kinked.retain(|&u| factors.iter().any(|&factor| sign_between(graph, u, factor).is_some()));
    kinked
}

/// 1 if two expressions are the same, and −1 if they are `a - b` and `b - a`.
fn sign_between(graph: &Graph, first: Node, second: Node) -> Option<f64> {
    match (graph.op(first), graph.op(second)) {
        _ if first == second => Some(1.0),
        (Op::Binary(Binary::Sub, a, b), Op::Binary(Binary::Sub, c, d)) if (a, b) == (d, c) => Some(-1.0),
        _ => None,
    }
}

/// The expression at whose zero an operation jumps, and whether its operands are in the opposite order there. `a < b`
/// and `b <= a` have the same guard. That of a `floor` is the distance past its nearest step.
fn guard_of(graph: &mut Graph, op: Op) -> Option<(Node, bool)> {
    match op {
        Op::Unary(Unary::Sign, a) => Some((a, false)),
        Op::Unary(Unary::Floor, a) => {
            let step = nearest_whole(graph, a);
            Some((graph.sub(a, step), false))
        }
        Op::Binary(Binary::Less | Binary::LessEq, a, b) => {
            let is_flipped = graph.value(a) == Some(0.0) || (a < b && graph.value(b) != Some(0.0));
            Some((if is_flipped { graph.sub(b, a) } else { graph.sub(a, b) }, is_flipped))
        }
        _ => None,
    }
}

fn nearest_whole(graph: &mut Graph, a: Node) -> Node {
    let half = graph.constant(0.5);
    let raised = graph.add(a, half);
    graph.unary(Unary::Floor, raised)
}

pub fn guards(graph: &mut Graph, switches: &[Op]) -> Vec<Node> {
    switches.iter().filter_map(|&op| guard_of(graph, op)).map(|(guard, _)| guard).collect()
}

/// The expression that has to be a whole number, if the switch is a `floor`.
pub fn floor_operand(switch: Op) -> Option<Node> {
    if let Op::Unary(Unary::Floor, a) = switch { Some(a) } else { None }
}

/// One side of a threshold.
struct Side {
    guard: Node,
    /// 1 where the guard is above zero, and −1 where it is below.
    sign: f64,
    /// For each variable of the guard, its part in the shortest move from the state to just this side of the threshold.
    approach: Vec<(Input, Node)>,
}

impl Side {
    fn new(graph: &mut Graph, guard: Node, sign: f64) -> Side {
        let mut slopes = Vec::new();
        let mut size = graph.constant(ALMOST_ZERO);
        let mut squares = graph.constant(0.0);
        for input in graph.inputs(&[guard]).into_iter().filter(|input| matches!(input, Input::State(_))) {
            let slope = graph.derivatives(&[guard], input)[0];
            let variable = graph.input(input);
            let term = graph.mul(slope, variable);
            let term_size = graph.unary(Unary::Abs, term);
            let square = graph.unary(Unary::Square, slope);
            size = graph.add(size, term_size);
            squares = graph.add(squares, square);
            slopes.push((input, slope));
        }

        let share = graph.constant(sign * ASIDE);
        let wanted = graph.mul(share, size);
        let shortfall = graph.sub(wanted, guard);
        let length = graph.div(shortfall, squares);
        let approach = slopes.into_iter().map(|(input, slope)| (input, graph.mul(length, slope))).collect();
        Side { guard, sign, approach }
    }

    /// An expression after that move, to first order.
    fn read(&self, graph: &mut Graph, node: Node) -> Node {
        let part = |input: Input| self.approach.iter().find(|(moved, _)| *moved == input).map(|&(_, part)| part);
        let change = graph.derivatives_along(&[node], part)[0];
        graph.add(node, change)
    }

    /// The value of an operation that has this guard.
    fn value(&self, graph: &mut Graph, op: Op, is_flipped: bool) -> Node {
        let is_high = self.sign > 0.0;
        match op {
            Op::Unary(Unary::Floor, a) => {
                let step = nearest_whole(graph, a);
                let drop = graph.constant(f64::from(!is_high));
                graph.sub(step, drop)
            }
            Op::Unary(..) => graph.constant(self.sign),
            _ => graph.constant(f64::from(is_high == is_flipped)),
        }
    }
}

/// The expressions with every guard below zero, except that `raised` is above.
fn on_side(graph: &mut Graph, nodes: &[Node], guards: &[Node], raised: Option<Node>) -> Vec<Node> {
    let side = |&guard: &Node| Side::new(graph, guard, if raised == Some(guard) { 1.0 } else { -1.0 });
    let sides: Vec<Side> = guards.iter().map(side).collect();
    let side_of = |guard: Node| sides.iter().find(|side| side.guard == guard);
    let read = |graph: &mut Graph, node: Node| sides.iter().fold(node, |node, side| side.read(graph, node));
    let divisors = signs_by_division(graph, nodes);

    graph.rewrite(nodes, |graph, op| {
        let node = graph.insert(op);
        for side in sides.iter().filter(|side| divisors.contains(&side.guard)) {
            if let Some(sign) = sign_between(graph, side.guard, node) {
                return Some(graph.constant(sign * side.sign * ALMOST_ZERO));
            }
        }
        if let Some((guard, is_flipped)) = guard_of(graph, op)
            && let Some(side) = side_of(guard)
        {
            return Some(side.value(graph, op, is_flipped));
        }

        let aside = match op {
            Op::Unary(test @ (Unary::Sign | Unary::Floor), a) => Op::Unary(test, read(graph, a)),
            Op::Binary(test @ (Binary::Less | Binary::LessEq | Binary::Equal), a, b) => {
                Op::Binary(test, read(graph, a), read(graph, b))
            }
            _ => op,
        };
        Some(graph.insert(aside))
    })
}

/// The mixture of the expressions' sides, in which the `k`th switch's high side has the share `Input::Auxiliary(k)`.
pub fn mixed(graph: &mut Graph, nodes: &[Node], switches: &[Op]) -> Vec<Node> {
    let guards = guards(graph, switches);
    let low = on_side(graph, nodes, &guards, None);
    let mut mixture = low.clone();
    for (k, &guard) in guards.iter().enumerate() {
        let share = graph.input(Input::Auxiliary(k));
        let high = on_side(graph, nodes, &guards, Some(guard));
        for i in (0..nodes.len()).filter(|&i| high[i] != low[i]) {
            let jump = graph.sub(high[i], low[i]);
            let part = graph.mul(share, jump);
            mixture[i] = graph.add(mixture[i], part);
        }
    }
    mixture
}
