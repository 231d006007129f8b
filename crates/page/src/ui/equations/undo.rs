//! The editor's own Undo. The browser's is shared by every field on the page, and forgets what a script puts in.

/// Each step keeps the whole text, so their number is limited.
const MOST_STEPS: usize = 200;
/// Typing with no longer pause than this, in milliseconds, is one step.
const PAUSE: f64 = 800.0;

#[derive(Clone, Copy)]
pub enum Direction {
    Undo,
    Redo,
}

#[derive(Default)]
pub struct History {
    earlier: Vec<String>,
    later: Vec<String>,
    /// The time of the last change, if that was one key press.
    last_key_time: Option<f64>,
}

impl History {
    /// Records the text before a change. `key_time` is the time of a change that is one key press.
    pub fn record(&mut self, before: String, key_time: Option<f64>) {
        let continues_step = matches!((self.last_key_time, key_time), (Some(last), Some(now)) if now - last < PAUSE);
        self.last_key_time = key_time;
        self.later.clear();

        if !continues_step {
            self.earlier.push(before);
        }
        self.earlier.drain(..self.earlier.len().saturating_sub(MOST_STEPS));
    }

    /// The text one step from the present one, if there is any that way.
    pub fn step(&mut self, direction: Direction, present: String) -> Option<String> {
        self.last_key_time = None;
        let (from, to) = match direction {
            Direction::Undo => (&mut self.earlier, &mut self.later),
            Direction::Redo => (&mut self.later, &mut self.earlier),
        };
        let text = from.pop()?;
        to.push(present);
        Some(text)
    }
}
