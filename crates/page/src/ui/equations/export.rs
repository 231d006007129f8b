//! The buttons that save the scenario for another program: as LaTeX, or as a script that the engine writes.

use crate::browser::files;
use crate::ui::state::derived::Shared;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Status, compute};
use crate::ui::widgets::button::button;
use crate::ui::widgets::number_field::Complaint;
use crate::ui::widgets::progress::Progress;
use creel_core::exchange::script::Language;
use creel_core::language::latex;
use creel_jobs::Script;
use leptos::prelude::*;

/// MATLAB runs a function by its file's name, so this has to be the name in the script.
const OCTAVE_FILE: &str = "creel_model.m";

#[component]
pub fn Export() -> impl IntoView {
    let store = Store::get();
    let complaint = RwSignal::new(None);

    // The entry of `Language::ALL` whose script is being written.
    let asked = RwSignal::new(None::<(Language, &str, &str, &str)>);
    let work = compute(move || {
        let (_, key, ..) = asked.get()?;
        let study = store.peek();
        let job = Script { link: study.scenario.to_link(), language: key.into() };
        Some((Shared(study), job))
    });
    Effect::new(move || {
        let Some((language, .., extension)) = asked.get() else { return };
        match (work.status.get(), work.answer.get()) {
            (Status::Failed(message), _) => complaint.set(Some(message)),
            (_, Some(script)) if language == Language::Octave => files::save_text(OCTAVE_FILE, "text/plain", &script),
            (_, Some(script)) => files::save_text(&store.peek().file_name("", extension), "text/plain", &script),
            (_, None) => return,
        }
        asked.set(None);
    });
    let script_button = |entry @ (_, _, title, _)| {
        button(title, "", move || {
            complaint.set(None);
            asked.set(Some(entry));
        })
    };

    let save_latex = move || {
        let study = store.peek().as_ref().clone().without_rule();
        files::save_text(&study.file_name("", "tex"), "text/plain", &latex::model(study.model(), &study.setup));
    };
    view! {
        <div class="toolbar" role="group" aria-label="Save for another program">
            "Save as"
            {button("LaTeX", "", save_latex)}
            {Language::ALL.map(script_button)}
            <Progress status=work.status doing="Writing" />
        </div>
        <Complaint text=complaint />
    }
}
