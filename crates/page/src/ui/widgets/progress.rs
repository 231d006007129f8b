//! What stands beside a result that a worker has not yet given.

use crate::ui::state::derived::Derived;
use crate::ui::state::work::Status;
use leptos::prelude::*;

/// A bar while the work goes on, or the reason why it failed.
#[component]
pub fn Progress(
    status: Derived<Status>,
    /// What is being done, such as "Solving".
    doing: &'static str,
) -> impl IntoView {
    let is_working = Derived::new(move || matches!(status.get(), Status::Working(_)));
    let share = move || if let Status::Working(share) = status.get() { share } else { None };
    let bar = move || {
        is_working.get().then(|| {
            view! {
                <span class="working" aria-busy="true">
                    {doing}
                    <progress aria-label=doing value=share></progress>
                </span>
            }
        })
    };
    let failure = move || match status.get() {
        Status::Failed(message) => Some(view! { <span class="aside">{message}</span> }),
        _ => None,
    };
    (bar, failure)
}
