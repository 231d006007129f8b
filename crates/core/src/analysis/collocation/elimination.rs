//! Reduces the linearised collocation equations to a few dense ones, for the orbit's *head*: the state at phase 0, and
//! with a delay the nodes before it that are read.
//!
//! Without a delay, each interval's inner nodes are eliminated first, and then the points of the mesh by orthogonal
//! transformations (Wright 1992), which stay accurate however unstable the orbit is. With a delay, the intervals are
//! solved one after another, as a run would take them.
//!
//! The factorisations are `nalgebra`'s.

use super::blocks::{Block, SCALARS};
use super::profile::DEGREE;
use nalgebra::DMatrix;

/// The work on a head grows as the cube of its size.
const LARGEST_HEAD: usize = 900;

/// Linear functions of the head and then the scalars, one to a column.
pub struct Reduced {
    /// The change of each component at each node.
    pub nodes: DMatrix<f64>,
    /// What is zero if the orbit closes. After [`by_marching`], it is the head one period on less the head.
    pub closure: DMatrix<f64>,
}

impl Reduced {
    pub fn new(blocks: &[Block]) -> Option<Reduced> {
        if blocks.iter().all(|block| block.past.is_empty()) { by_reflections(blocks) } else { by_marching(blocks) }
    }

    pub fn head(&self) -> usize {
        self.closure.ncols()
    }
}

fn components(blocks: &[Block]) -> usize {
    blocks[0].own.nrows() / DEGREE
}

/// An interval's later nodes, row by row, as functions of its first node and the scalars.
fn condensed(block: &Block, m: usize) -> Option<DMatrix<f64>> {
    let coefficient = |i: usize, j: usize| if j < m { -block.own[(i, j)] } else { -block.scalars[(i, j - m)] };
    let mut solved = DMatrix::from_fn(DEGREE * m, m + SCALARS, coefficient);
    block.own.columns(m, DEGREE * m).into_owned().lu().solve_mut(&mut solved).then_some(solved)
}

fn by_reflections(blocks: &[Block]) -> Option<Reduced> {
    let m = components(blocks);
    let width = m + SCALARS;
    let intervals: Vec<DMatrix<f64>> = blocks.iter().map(|block| condensed(block, m)).collect::<Option<_>>()?;

    // The columns are this point of the mesh, the next, the head and the scalars. The upper rows carry what is known of
    // this point, which at first is that it is the head.
    let (next, head, scalars) = (m, 2 * m, 3 * m);
    let mut carried = DMatrix::from_fn(m, head + width, |i, j| f64::from(j == next + i) - f64::from(j == head + i));
    let mut pivots = Vec::new();
    for interval in &intervals {
        let last_node = |i: usize, j: usize| interval[((DEGREE - 1) * m + i, j)];
        let entry = |i: usize, j: usize| match i.checked_sub(m) {
            None if j < next => carried[(i, next + j)],
            None if j < head => 0.0,
            None => carried[(i, j)],
            Some(i) if j < next => last_node(i, j),
            Some(i) if j < scalars => -f64::from(j == next + i),
            Some(i) => last_node(i, m + j - scalars),
        };
        let triangle = DMatrix::from_fn(2 * m, head + width, entry).qr().unpack_r();
        carried = triangle.rows(m, m).into_owned();
        pivots.push(triangle);
    }
    let closure =
        DMatrix::from_fn(width, m, |j, i| carried[(i, head + j)] + if j < m { carried[(i, next + j)] } else { 0.0 });

    // Back from the last point of the mesh, which is the head again.
    let mut nodes = DMatrix::zeros(width, blocks.len() * DEGREE * m);
    let mut point = DMatrix::identity(m, width);
    for (k, (interval, triangle)) in intervals.iter().zip(&pivots).enumerate().rev() {
        let mut earlier = -(triangle.view((0, next), (m, m)) * &point + triangle.view((0, head), (m, width)));
        if !triangle.view((0, 0), (m, m)).solve_upper_triangular_mut(&mut earlier) {
            return None;
        }
        point = earlier;

        let first = k * DEGREE * m;
        for j in 0..width {
            for i in 0..m {
                nodes[(j, first + i)] = point[(i, j)];
            }
            for i in 0..(DEGREE - 1) * m {
                let through_point: f64 = (0..m).map(|l| interval[(i, l)] * point[(l, j)]).sum();
                nodes[(j, first + m + i)] = through_point + if j < m { 0.0 } else { interval[(i, j)] };
            }
        }
    }
    Some(Reduced { nodes, closure })
}

/// The changes of the nodes, as they are worked out from the head onwards.
struct March {
    /// Where each component starts in the head, which lists its nodes from phase 0 backwards. The last is the head's size.
    starts: Vec<usize>,
    /// The node at phase 1 has the place of that at 0.
    nodes: DMatrix<f64>,
}

impl March {
    /// Adds a multiple of one component at one node to a sum.
    fn add(&self, sum: &mut [f64], factor: f64, node: isize, component: usize) {
        if node <= 0 {
            sum[self.starts[component] + node.unsigned_abs()] += factor;
            return;
        }
        let column = (node as usize * (self.starts.len() - 1) + component) % self.nodes.ncols();
        for (total, entry) in sum.iter_mut().zip(&self.nodes.as_slice()[column * self.nodes.nrows()..]) {
            *total += factor * entry;
        }
    }
}

pub fn by_marching(blocks: &[Block]) -> Option<Reduced> {
    let m = components(blocks);
    let mut starts = vec![0];
    for component in 0..m {
        let read = blocks.iter().flat_map(|block| &block.past).filter(|entry| entry.component == component);
        starts.push(starts[component] + 1 + read.map(|entry| entry.node).fold(0, isize::min).unsigned_abs());
    }
    let head = Some(starts[m]).filter(|&head| head <= LARGEST_HEAD)?;
    let width = head + SCALARS;
    let rows = DEGREE * m;
    let mut march = March { starts, nodes: DMatrix::zeros(width, blocks.len() * rows) };

    for (k, block) in blocks.iter().enumerate() {
        // Each equation's terms in the nodes so far and the scalars.
        let mut known = DMatrix::zeros(width, rows);
        for (row, sum) in known.as_mut_slice().chunks_mut(width).enumerate() {
            (0..m).for_each(|j| march.add(sum, block.own[(row, j)], (DEGREE * k) as isize, j));
            (0..SCALARS).for_each(|j| sum[head + j] += block.scalars[(row, j)]);
        }
        for entry in &block.past {
            let sum = &mut known.as_mut_slice()[entry.row * width..][..width];
            march.add(sum, entry.value, entry.node, entry.component);
        }

        let inverse = block.own.columns(m, rows).into_owned().lu().try_inverse()?;
        let solved = known * -inverse.transpose();
        for (i, column) in solved.as_slice().chunks(width).enumerate() {
            let place = (k * rows + m + i) % march.nodes.ncols();
            march.nodes.as_mut_slice()[place * width..][..width].copy_from_slice(column);
        }
    }

    let mut closure = -DMatrix::identity(width, head);
    for (place, sum) in closure.as_mut_slice().chunks_mut(width).enumerate() {
        let component = march.starts.partition_point(|&start| start <= place) - 1;
        let back = (place - march.starts[component]) as isize;
        march.add(sum, 1.0, (DEGREE * blocks.len()) as isize - back, component);
    }
    Some(Reduced { nodes: march.nodes, closure })
}
