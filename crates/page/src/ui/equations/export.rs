//! Saving the scenario for another program.

use crate::browser::desk;
use crate::ui::state::derived::Shared;
use crate::ui::state::store::Store;
use crate::ui::state::work::{Progress, Status, compute};
use crate::ui::widgets::button::button;
use crate::ui::widgets::number_field::Complaint;
use creel_core::exchange::script::Language;
use creel_core::language::latex;
use creel_jobs::Script;
use leptos::prelude::*;

#[component]
pub fn Export() -> impl IntoView {
    let (store, asked, complaint) = (Store::get(), RwSignal::new(None::<usize>), RwSignal::new(None));
    let script = move |k: usize| Script { link: store.peek().scenario.to_link(), language: Language::ALL[k].1.into() };
    let work = compute(move || asked.get().map(|k| (Shared(store.peek()), script(k))));
    Effect::new(move || {
        let (Some(k), status, answer) = (asked.get(), work.status.get(), work.answer.get()) else { return };
        match (status, answer, Language::ALL[k]) {
            (Status::Failed(message), ..) => complaint.set(Some(message)),
            // MATLAB runs a function by its file's name.
            (_, Some(text), (Language::Octave, ..)) => desk::save_text("creel_model.m", "text/plain", &text),
            (_, Some(text), (.., ending)) => desk::save_text(&store.peek().file_name("", ending), "text/plain", &text),
            _ => return,
        }
        asked.set(None);
    });
    let save_latex = move || {
        let study = store.peek();
        desk::save_text(&study.file_name("", "tex"), "text/plain", &latex::model(study.model(), &study.setup));
    };
    let offer = |(k, (_, _, name, _)): (usize, (_, _, &str, _))| {
        button(name, "", move || {
            complaint.set(None);
            asked.set(Some(k));
        })
    };
    view! {
        <div class="toolbar" role="group" aria-label="Save for another program">
            "Save as"
            {button("LaTeX", "", save_latex)}
            {Language::ALL.into_iter().enumerate().map(offer).collect_view()}
            <Progress status=work.status doing="Writing" />
        </div>
        <Complaint text=complaint />
    }
}
