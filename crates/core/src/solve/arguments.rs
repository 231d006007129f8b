//! The order of the arguments that a system's tapes share, so that one evaluator's can be copied to another.

use crate::expression::Input;
use std::ops::Range;

/// The time comes first, then the state, the lags, the modes of the switches, a held flag for each variable and the
/// sources of noise.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub variables: usize,
    pub lags: usize,
    pub switches: usize,
    pub sources: usize,
}

impl Layout {
    pub const TIME: usize = 0;

    #[inline(always)]
    pub fn state(self) -> Range<usize> {
        Self::TIME + 1..Self::TIME + 1 + self.variables
    }

    #[inline(always)]
    pub fn lags(self) -> Range<usize> {
        self.state().end..self.state().end + self.lags
    }

    #[inline(always)]
    pub fn modes(self) -> Range<usize> {
        self.lags().end..self.lags().end + self.switches
    }

    #[inline(always)]
    pub fn held(self) -> Range<usize> {
        self.modes().end..self.modes().end + self.variables
    }

    #[inline(always)]
    pub fn noise(self) -> Range<usize> {
        self.held().end..self.held().end + self.sources
    }

    pub fn inputs(self) -> Vec<Input> {
        let mut inputs = vec![Input::Time];
        inputs.extend((0..self.variables).map(Input::State));
        inputs.extend((0..self.lags).map(Input::Lag));
        inputs.extend((0..self.switches).map(Input::Mode));
        inputs.extend((0..self.variables).map(Input::Held));
        inputs.extend((0..self.sources).map(Input::Noise));
        inputs
    }
}
