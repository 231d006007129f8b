//! Stiffness switching: the choice between the explicit and the implicit method.
//!
//! Each accepted step's time and work go in, and the method for the next step comes out. Solvers usually switch on an
//! estimate of the largest eigenvalue. Here that only hastens a trial: the idle method takes a few steps, and stays if
//! it covers more time for its work. So the choice also allows for delays, events and the cost of the matrices.

/// The pace, which is time covered for each operation, is measured over this many steps.
const WINDOW: usize = 8;
/// The steps of a trial. It is judged on its second window, once the step has found its size.
const TRIAL: usize = 2 * WINDOW;
/// The steps from one trial to the next at first, so that trials are about a hundredth of a run that is not stiff.
const SHORTEST_WAIT: usize = 1500;
/// The wait doubles after each lost trial, up to this, so that stiffness that sets in late is still found.
const LONGEST_WAIT: usize = 32 * SHORTEST_WAIT;
/// A step that is implicit or looks stiff counts as this many of the wait, since the other method may well be better.
const STIFF_WEIGHT: usize = 30;
/// A trial of the implicit method cannot pay if fewer explicit steps than this are left.
const STEPS_WORTH_A_TRIAL: f64 = 600.0;

/// Where a run stands.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub t: f64,
    pub work: usize,
}

#[derive(Clone, Debug)]
pub struct MethodChoice {
    is_implicit: bool,
    /// The time at which the run ends.
    end: f64,
    /// During a trial, the pace of the other method.
    pace_to_beat: Option<f64>,
    /// The weighted steps since a trial last began or ended.
    steps: usize,
    /// The weighted steps after which the next trial is due.
    wait: usize,
    window_start: Progress,
    window_steps: usize,
}

impl MethodChoice {
    /// A run starts with the explicit method.
    pub fn new(t: f64, end: f64) -> MethodChoice {
        MethodChoice {
            is_implicit: false,
            end,
            pace_to_beat: None,
            steps: 0,
            wait: SHORTEST_WAIT,
            window_start: Progress { t, work: 0 },
            window_steps: 0,
        }
    }

    #[inline(always)]
    pub fn is_implicit(&self) -> bool {
        self.is_implicit
    }

    /// Notes an accepted step. `looks_stiff` is asked only of an explicit one, and only now and then.
    #[inline(always)]
    pub fn record(&mut self, now: Progress, looks_stiff: impl FnOnce() -> bool) {
        self.window_steps += 1;
        if self.window_steps < WINDOW {
            return;
        }

        let elapsed = now.t - self.window_start.t;
        let pace = elapsed / (now.work - self.window_start.work) as f64;
        self.window_start = now;
        self.window_steps = 0;

        if let Some(pace_to_beat) = self.pace_to_beat {
            self.steps += WINDOW;
            if self.steps >= TRIAL {
                self.end_trial(pace > pace_to_beat);
            }
        } else {
            self.steps += if self.is_implicit || looks_stiff() { STIFF_WEIGHT * WINDOW } else { WINDOW };
            let has_far_to_go = (self.end - now.t) * WINDOW as f64 > STEPS_WORTH_A_TRIAL * elapsed;
            if self.steps >= self.wait && (self.is_implicit || has_far_to_go) {
                self.begin_trial(pace);
            }
        }
    }

    fn begin_trial(&mut self, pace_to_beat: f64) {
        self.is_implicit = !self.is_implicit;
        self.pace_to_beat = Some(pace_to_beat);
        self.steps = 0;
    }

    fn end_trial(&mut self, has_won: bool) {
        if has_won {
            self.wait = SHORTEST_WAIT;
        } else {
            self.is_implicit = !self.is_implicit;
            self.wait = (2 * self.wait).min(LONGEST_WAIT);
        }
        self.pace_to_beat = None;
        self.steps = 0;
    }
}
