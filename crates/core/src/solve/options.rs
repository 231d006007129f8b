//! How accurate a run should be, and how much it may cost.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Options {
    /// The relative error allowed in one step.
    pub rtol: f64,
    /// The arithmetic allowed for the run, in operations. Counting these, not seconds, gives every computer the
    /// same result.
    pub budget: usize,
    /// A variable that has fallen to this share of its start, and moves no other, is set to zero at once. Should it
    /// be due to come back, the run ends in `Underflow`. At zero, a variable is followed as far as floats go.
    pub negligible: f64,
}

/// Errors add up over a run, so each step is held to a hundredth of the 1e-6 that results are tested to.
const DEFAULT_RTOL: f64 = 1e-8;
/// Enough for hundreds of thousands of steps of a small model, and still an end to a run that would never finish.
const DEFAULT_BUDGET: usize = 400_000_000;

impl Default for Options {
    fn default() -> Options {
        Options { rtol: DEFAULT_RTOL, budget: DEFAULT_BUDGET, negligible: 0.0 }
    }
}
