//! A model as set mathematics.

use crate::ui::state::results::Results;
use crate::ui::widgets::math::{math, wrapping};
use creel_core::language::syntax::Expr;
use creel_core::language::{Model, Source, mathml};
use creel_core::report::chance::source_words;
use creel_core::report::noun::provenance;
use creel_core::scenario::Study;
use leptos::prelude::*;

fn row(model: &Model, left: &str, right: &Expr, description: &str) -> AnyView {
    line(Some(left.to_owned() + &mathml::operator("=")), &mathml::pieces(model, right), description)
}

/// The line may break between any two `pieces`.
fn line(left: Option<String>, pieces: &[String], description: &str) -> AnyView {
    view! {
        <div class="equation">
            {left.map(|left| math(&left))} {wrapping(pieces)}
            <span class="aside">{provenance(description).0.to_owned()}</span>
        </div>
    }
    .into_any()
}

/// `brief` leaves out the catches and the rent.
#[component]
pub fn Equations(results: Results, #[prop(optional)] brief: bool) -> impl IntoView {
    let study = Study::clone(&results.study.peek()).without_rule();
    let model = study.model();
    let mut rows = Vec::new();
    let moving = model.variables.iter().filter(|variable| !variable.holds_still);
    rows.extend(moving.map(|v| row(model, &mathml::left_side(model, &v.name), &v.rate.expr, &v.description)));
    rows.extend(model.events.iter().map(|event| line(None, &mathml::event(model, event), &event.description)));
    rows.extend(model.written_formulas().map(|f| row(model, &mathml::name(&f.name), &f.value.expr, &f.description)));
    rows.extend(model.functions.iter().map(|f| row(model, &mathml::signature(f), &f.body.expr, "")));
    for variable in &model.variables {
        let at = |time: &Expr| mathml::applied(&variable.name, &mathml::expression(model, time));
        if model.graph.value(variable.initial.node).is_none() {
            rows.push(row(model, &at(&Expr::Number(0.0)), &variable.initial.expr, "at the start"));
        }
        rows.extend(
            variable.history.iter().map(|history| row(model, &at(&Expr::Time), &history.expr, "before the start")),
        );
    }
    for harvest in model.harvests.iter().filter(|_| !brief) {
        rows.push(row(model, "<mtext>catch</mtext>", &harvest.catch.expr, &harvest.description));
    }
    if !brief && !model.harvests.is_empty() {
        rows.push(row(model, "<mtext>rent</mtext>", &model.rent(), "revenue less cost"));
    }
    rows.extend(model.rules.iter().map(|rule| line(None, &mathml::rule(model, rule), &rule.description)));
    let source = |(index, source): (usize, &Source)| {
        view! {
            <div class="equation">
                {math(&mathml::name(&source.name))}
                <span class="noise">{source_words(model, index)}</span>
                <span class="aside">{provenance(&source.description).0.to_owned()}</span>
            </div>
        }
    };
    view! {
        <div class="equations" tabindex="0" role="group" aria-label="Equations">
            {rows}
            {model.sources.iter().enumerate().map(source).collect_view()}
        </div>
    }
}
