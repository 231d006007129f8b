//! One source's Brownian path, as a function of time.
//!
//! It is built by halving (Lévy's construction): given the path at both ends of an interval, its middle is their mean
//! plus a normal number, which is addressed by the time of that middle. The intervals have powers of two as lengths, so
//! the path is the same however finely, and in whatever order, it is read. A step from one multiple of such a length to
//! the next costs about one draw, and any other time up to fifty.

use crate::numerics::Draws;

/// The path is defined up to this far from time 0, on either side. It is 2⁶⁰.
pub const REACH: f64 = (1u64 << 60) as f64;

#[derive(Clone, Copy, Debug)]
struct Piece {
    times: [f64; 2],
    values: [f64; 2],
}

#[derive(Clone, Debug)]
pub struct BrownianPath {
    draws: Draws,
    source: usize,
    /// The pieces that hold the time last read, each a half of the one before.
    nested: Vec<Piece>,
}

impl BrownianPath {
    pub fn new(draws: Draws, source: usize) -> BrownianPath {
        BrownianPath { draws, source, nested: Vec::new() }
    }

    /// The path is 0 at time 0, and undefined beyond [`REACH`].
    pub fn at(&mut self, t: f64) -> f64 {
        if t == 0.0 {
            return 0.0;
        }
        if t.is_nan() || t.abs() > REACH {
            return f64::NAN;
        }

        while self.nested.pop_if(|piece| t < piece.times[0] || t > piece.times[1]).is_some() {}
        let mut piece = self.nested.last().copied().unwrap_or_else(|| self.whole_side(t));
        loop {
            let Piece { times: [from, to], values: [first, last] } = piece;
            if t == from || t == to {
                return if t == from { first } else { last };
            }

            let middle = 0.5 * (from + to);
            let value = 0.5 * (first + last + (to - from).sqrt() * self.draws.midpoint(self.source, middle));
            let moved = usize::from(t < middle);
            piece.times[moved] = middle;
            piece.values[moved] = value;
            self.nested.push(piece);
        }
    }

    /// The piece from time 0 to the end of the path, on the side of `t`.
    fn whole_side(&self, t: f64) -> Piece {
        let end = REACH.copysign(t);
        let far = usize::from(t > 0.0);
        let mut piece = Piece { times: [0.0; 2], values: [0.0; 2] };
        piece.times[far] = end;
        piece.values[far] = REACH.sqrt() * self.draws.midpoint(self.source, end);
        piece
    }
}
