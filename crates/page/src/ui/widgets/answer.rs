//! Turns the engine's answer into a card's figure and sentence. Both are empty while there is no answer.

use crate::ui::state::derived::{Derived, Shared};
use creel_charts::Figure;

pub fn figure_of<A: Send + Sync + 'static>(
    answer: Derived<Option<Shared<A>>>,
    draw: impl Fn(&A) -> Figure + Send + Sync + 'static,
) -> Derived<Shared<Figure>> {
    Derived::new(move || Shared::new(answer.get().map(|answer| draw(&answer)).unwrap_or_default()))
}

pub fn sentence_of<A: Send + Sync + 'static>(
    answer: Derived<Option<Shared<A>>>,
    describe: impl Fn(&A) -> String + Send + Sync + 'static,
) -> Derived<String> {
    Derived::new(move || answer.get().map(|answer| describe(&answer)).unwrap_or_default())
}
