//! The editor's own Undo. The browser's is shared by every field on the page, and forgets what a script puts in.

const MOST_STEPS: usize = 200;
/// Typing with no longer pause than this, in milliseconds, is one step.
const PAUSE: f64 = 800.0;

#[derive(Default)]
pub struct History {
    earlier: Vec<String>,
    later: Vec<String>,
    last_typed: Option<f64>,
}

impl History {
    /// Notes the text before a change. `typed` is the time of a change that is one key press.
    pub fn note(&mut self, before: String, typed: Option<f64>) {
        let goes_on =
            std::mem::replace(&mut self.last_typed, typed).zip(typed).is_some_and(|(last, now)| now - last < PAUSE);
        self.earlier.extend((!goes_on).then_some(before));
        self.earlier.drain(..self.earlier.len().saturating_sub(MOST_STEPS));
        self.later.clear();
    }

    /// The text one step back or forward from the present one.
    pub fn step(&mut self, back: bool, present: String) -> Option<String> {
        let (from, to) = if back { (&mut self.earlier, &mut self.later) } else { (&mut self.later, &mut self.earlier) };
        self.last_typed = None;
        from.pop().inspect(|_| to.push(present))
    }
}
