//! Chooses between the explicit and the implicit method, by giving the idle one a short trial now and then and
//! keeping whichever covers more time for its work.

/// The steps of a trial. Its pace is judged on the second half, once the step has found its size.
const TRIAL: usize = 16;
/// A step that looks stiff counts as this many towards the next trial.
const STIFF_WEIGHT: usize = 30;
const FIRST_PATIENCE: usize = 1500;
/// A trial of the implicit method cannot pay if fewer explicit steps than this are left.
const WORTH_A_TRIAL: f64 = 600.0;

/// Where a run stands.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub t: f64,
    pub work: usize,
}

#[derive(Clone, Debug)]
pub struct Pacer {
    pub implicit: bool,
    end: f64,
    /// During a trial: the pace to beat.
    to_beat: Option<f64>,
    count: usize,
    patience: usize,
    /// The start of the present batch of steps, and how many it has.
    batch: (Progress, usize),
}

impl Pacer {
    pub fn new(t: f64, end: f64) -> Pacer {
        Pacer {
            end,
            implicit: false,
            to_beat: None,
            count: 0,
            patience: FIRST_PATIENCE,
            batch: (Progress { t, work: 0 }, 0),
        }
    }

    /// Notes an accepted step.
    #[inline(always)]
    pub fn record(&mut self, now: Progress, looks_stiff: impl FnOnce() -> bool) {
        self.batch.1 += 1;
        if self.batch.1 < TRIAL / 2 {
            return;
        }
        let since = std::mem::replace(&mut self.batch, (now, 0)).0;
        let pace = (now.t - since.t) / (now.work - since.work) as f64;
        let urgent = self.to_beat.is_none() && (self.implicit || looks_stiff());
        self.count += TRIAL / 2 * if urgent { STIFF_WEIGHT } else { 1 };
        match self.to_beat {
            Some(to_beat) if self.count >= TRIAL => {
                let won = pace > to_beat;
                self.patience = if won { FIRST_PATIENCE } else { (2 * self.patience).min(32 * FIRST_PATIENCE) };
                (self.implicit, self.to_beat, self.count) = (self.implicit == won, None, 0);
            }
            None if self.count >= self.patience
                && (self.implicit || (self.end - now.t) * (TRIAL / 2) as f64 > WORTH_A_TRIAL * (now.t - since.t)) =>
            {
                (self.implicit, self.to_beat, self.count) = (!self.implicit, Some(pace), 0)
            }
            _ => {}
        }
    }
}
