//! Takes one step at a time, with the length that `step_size` chooses and the method that `stiffness` chooses.
//!
//! The right-hand side goes in, and an attempt comes out. The stepper knows nothing of events. Its caller adds an
//! accepted attempt to the trajectory, looks for an event in it, and then says how far to advance.
//!
//! A step may be longer than a delay, where the method of steps would not allow it. It is then repeated, with its last
//! result as its own past, until the two agree. Whether a step is longer than a varying delay shows only as it is taken.

use super::delayed_times::DelayedTimes;
use super::dopri::Dopri;
use super::polynomial::{COEFFICIENTS, evaluate, rebased};
use super::radau::Radau;
use super::right_hand_side::RightHandSide;
use super::step::{Step, WorstError};
use super::step_size::{StepSizeControl, overlaps};
use super::stiffness::{MethodChoice, Progress};
use super::subinterval::Subinterval;
use crate::language::Setup;

/// The work of keeping a step, outside its stages.
pub const WORK_PER_STEP: usize = 60;

/// The most rounds for a step that reads itself. If it needs more, a shorter step is the cheaper cure.
const MOST_OVERLAP_ROUNDS: usize = 6;
/// The shares of the step at which two rounds must agree: the middle and the end.
const AGREEMENT_POINTS: [f64; 2] = [0.5, 1.0];
/// A step whose rounds never agree has at least this error, which about halves it.
const UNCONVERGED_ERROR: f64 = 20.0;
/// A lag is short if this many would fit in the step, since the value that it reads then moves with the present one.
const SHORT_LAGS_PER_STEP: f64 = 10.0;

/// The most times that one attempt is cut back to a varying delay's breakpoint. Each cut gains several figures.
const MOST_CUTS: usize = 4;
/// Curves with a larger relative error than this say nothing of where a breakpoint is.
const WILD_ERROR: f64 = 0.01;

/// A polynomial is a fair guess for a step of up to this many times its own length.
const MOST_EXTRAPOLATION: f64 = 4.0;
/// A step of which less than this share was kept ended at an event, beyond which its curves are no guide.
const WHOLE_STEP: f64 = 0.99;

// These three are in units of the shortest step.
/// A rejected step under this length has no room left to shrink.
const STALLED_LENGTH: f64 = 3.0;
/// A step under this length lasts only some hundreds of floats, and can do no harm.
const TINY_LENGTH: f64 = 30.0;
/// For this long after it was zero, a variable is still leaving zero.
const LEAVING_ZERO: f64 = 1e6;

pub struct Attempt {
    pub is_accepted: bool,
    /// The exact time at which the step ends.
    pub end: f64,
    /// The variable with the largest error.
    pub worst_variable: usize,
}

pub struct Stepper {
    /// Between attempts, its start is the present state of the run.
    pub step: Step,
    pub control: StepSizeControl,
    pub method: MethodChoice,
    /// When each variable was last exactly zero.
    pub last_zero: Vec<f64>,
    pub rejected: usize,
    pub implicit_steps: usize,
    delayed_times: DelayedTimes,
    dopri: Dopri,
    radau: Radau,
    rounding_scratch: Vec<f64>,
}

impl Stepper {
    /// A stepper that goes from the start of `step` to the time `end`.
    pub fn new(rhs: &RightHandSide, setup: &Setup, step: Step, end: f64) -> Stepper {
        Stepper {
            control: StepSizeControl::new(rhs, setup, end),
            method: MethodChoice::new(step.t, end),
            last_zero: vec![f64::NEG_INFINITY; step.size()],
            rejected: 0,
            implicit_steps: 0,
            delayed_times: DelayedTimes::new(rhs),
            dopri: Dopri::new(step.size()),
            radau: Radau::default(),
            rounding_scratch: Vec::new(),
            step,
        }
    }

    pub fn has_time_left(&self) -> bool {
        self.step.t < self.control.end
    }

    /// The shortest step that can be taken from here.
    pub fn shortest(&self) -> f64 {
        self.control.shortest(self.step.t)
    }

    /// Whether the attempt just rejected was about as short as one can be.
    pub fn is_stalled(&self) -> bool {
        self.step.h < STALLED_LENGTH * self.shortest()
    }

    /// Tries a step, and proposes the length of the next. The present state stays as it is.
    pub fn attempt(&mut self, rhs: &mut RightHandSide) -> Attempt {
        let mut end = self.control.choose_end(rhs, self.step.t);
        let mut error = self.step_to(rhs, end);
        for _ in 0..MOST_CUTS {
            let Some(earlier) = self.early_end(rhs, end, error) else { break };
            end = earlier;
            error = self.step_to(rhs, end);
        }

        let is_implicit = self.method.is_implicit();
        let error_order = if is_implicit { Radau::ERROR_ORDER } else { Dopri::ERROR_ORDER };
        let is_accepted = self.control.judge(self.step.h, error.share, error_order, is_implicit);
        if !is_accepted {
            self.rejected += 1;
            // The error may be rounding that has grown since it was last measured.
            self.measure_rounding(rhs);
        }

        Attempt { is_accepted, end, worst_variable: error.variable }
    }

    /// Adds an accepted attempt to the trajectory.
    pub fn keep(&mut self, rhs: &mut RightHandSide) {
        rhs.past.push(self.step.t, self.step.h, &self.step.polynomials);
        rhs.work += WORK_PER_STEP;
        self.implicit_steps += usize::from(self.method.is_implicit());
    }

    /// Moves the present state to `t`, within the step just kept, which ends at `end`. Says whether the rates there are
    /// known, as they are if the state is the very one that the method reached.
    pub fn advance(&mut self, rhs: &mut RightHandSide, t: f64, end: f64) -> bool {
        if !self.delayed_times.is_empty() {
            let (kept, slack) = (Subinterval { from: self.step.t, to: t }, self.breakpoint_slack());
            self.delayed_times.carry_breakpoints(rhs, &mut self.control.breakpoints, kept, slack);
        }

        let was_implicit = self.method.is_implicit();
        self.method.record(Progress { t, work: rhs.work }, || self.dopri.last_step_looks_stiff(&self.step));
        if self.method.is_implicit() != was_implicit {
            self.discard_jacobian();
        }

        let step = &mut self.step;
        step.t = t;
        std::mem::swap(&mut step.start, &mut step.end);
        std::mem::swap(&mut step.start_rate, &mut step.end_rate);

        let is_cut_short = t < end;
        if is_cut_short {
            rhs.state_at(t, &mut step.start);
        }
        let is_below_zero = rhs.system.populations.iter().any(|&i| step.start[i] < 0.0);
        rhs.clamp(&mut step.start);

        !is_cut_short && !is_below_zero
    }

    /// Computes the rates at the present state.
    pub fn update_rates(&mut self, rhs: &mut RightHandSide) {
        rhs.rates(self.step.t, &self.step.start, &mut self.step.start_rate);
    }

    /// Starts afresh from the present state, after the equations have changed form.
    pub fn restart(&mut self, rhs: &mut RightHandSide) {
        self.update_rates(rhs);
        self.control.breakpoints.add_jump(self.step.t);
        self.discard_jacobian();
        self.note_zeros();
        self.measure_rounding(rhs);
    }

    pub fn discard_jacobian(&mut self) {
        self.radau.discard_jacobian();
    }

    pub fn note_zeros(&mut self) {
        for (time, &value) in self.last_zero.iter_mut().zip(&self.step.start) {
            if value == 0.0 {
                *time = self.step.t;
            }
        }
    }

    /// Measures the rounding error in the rates at the present state.
    pub fn measure_rounding(&mut self, rhs: &mut RightHandSide) {
        // This loads the point. The bound needs every register, which only the interpreter fills, so it runs again.
        rhs.rates(self.step.t, &self.step.start, &mut self.step.end_rate);
        rhs.rates.run().rounding_errors(&mut self.rounding_scratch, &mut self.step.rounding);
    }

    fn step_to(&mut self, rhs: &mut RightHandSide, end: f64) -> WorstError {
        self.step.h = end - self.step.t;
        let has_converged = self.compute(rhs);
        self.worst_error(has_converged)
    }

    /// Where the step just computed should have ended, if a varying delay has a breakpoint in it.
    fn early_end(&mut self, rhs: &mut RightHandSide, end: f64, error: WorstError) -> Option<f64> {
        if self.delayed_times.is_empty() || error.share * self.step.rtol > WILD_ERROR {
            return None;
        }

        let (trial, slack) = (Subinterval { from: self.step.t, to: end }, self.breakpoint_slack());
        rhs.past.push(self.step.t, self.step.h, &self.step.polynomials);
        let early = self.delayed_times.early_end(rhs, &self.control.breakpoints, trial, slack);
        rhs.past.pop();

        early.filter(|&early| early > self.step.t + TINY_LENGTH * self.shortest())
    }

    /// A kink this near the end of a step leaves an error within the tolerance.
    fn breakpoint_slack(&self) -> f64 {
        (self.step.rtol * self.step.h).max(TINY_LENGTH * self.shortest())
    }

    /// Fills in the step. It is false if the step reads itself, and its rounds never agreed.
    fn compute(&mut self, rhs: &mut RightHandSide) -> bool {
        let reads_itself = overlaps(self.step.h, self.control.breakpoints.shortest_delay());
        let may_read_itself = reads_itself || !self.delayed_times.is_empty();
        if may_read_itself || self.method.is_implicit() {
            self.extrapolate(rhs);
        }
        if !may_read_itself {
            self.apply_method(rhs);
            return true;
        }

        rhs.start_step(self.step.t, &self.step.start);
        rhs.short_lag = self.step.h / SHORT_LAGS_PER_STEP;
        let mut has_converged = false;
        for _ in 0..MOST_OVERLAP_ROUNDS {
            rhs.latest_read = f64::NEG_INFINITY;
            let rounds_agree = self.overlap_round(rhs);
            has_converged = rounds_agree || !(reads_itself || rhs.latest_read > self.step.t);
            if has_converged {
                break;
            }
        }
        rhs.short_lag = 0.0;
        has_converged
    }

    fn apply_method(&mut self, rhs: &mut RightHandSide) {
        if self.method.is_implicit() {
            self.radau.attempt(rhs, &mut self.step);
        } else {
            self.dopri.attempt(rhs, &mut self.step);
        }
    }

    /// Guesses the step's curves: those of the last step continued, if that is not too far, or else straight lines.
    fn extrapolate(&mut self, rhs: &RightHandSide) {
        let step = &mut self.step;
        let last = rhs.past.last().filter(|last| {
            let is_near = step.h < MOST_EXTRAPOLATION * last.length;
            let is_whole = step.t - last.start > WHOLE_STEP * last.length;
            is_near && is_whole
        });

        for (i, guess) in step.polynomials.iter_mut().enumerate() {
            *guess = match &last {
                // The curve that brought a variable to zero goes on below it, where its rate may be undefined.
                Some(last) if step.start[i] != 0.0 => {
                    rebased(&last.polynomials[i], (step.t - last.start) / last.length, step.h / last.length)
                }
                // A stiff variable's rate holds for far less than a step.
                _ if self.method.is_implicit() => [0.0; COEFFICIENTS],
                _ => [0.0, step.h * step.start_rate[i], 0.0, 0.0, 0.0],
            };
            guess[0] = step.start[i];
        }
    }

    /// Takes the step with its last result as its own past, and says whether that changed nothing of note.
    fn overlap_round(&mut self, rhs: &mut RightHandSide) -> bool {
        rhs.past.push(self.step.t, self.step.h, &self.step.polynomials);
        self.apply_method(rhs);

        let step = &self.step;
        let has_converged = rhs.past.last().is_some_and(|before| {
            let change =
                |i: usize, theta| evaluate(&before.polynomials[i], theta) - evaluate(&step.polynomials[i], theta);
            (0..step.size()).all(|i| AGREEMENT_POINTS.iter().all(|&theta| change(i, theta).abs() <= step.allowed[i]))
        });

        rhs.past.pop();
        has_converged
    }

    fn worst_error(&self, has_converged: bool) -> WorstError {
        // A variable that leaves zero like a high power of t has the same relative error at any length of step.
        // Over a tiny step that error comes to nothing.
        let shortest = self.shortest();
        let is_tiny = self.step.h < TINY_LENGTH * shortest;
        let is_leaving_zero = |i: usize| self.step.t - self.last_zero[i] < LEAVING_ZERO * shortest;

        let mut error = self.step.worst_error(|i| !(is_tiny && is_leaving_zero(i)));
        if !has_converged && !is_tiny {
            error.share = error.share.max(UNCONVERGED_ERROR);
        }
        error
    }
}
