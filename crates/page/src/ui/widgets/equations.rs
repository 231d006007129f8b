//! A model as set mathematics. A line that stands for many classes is shown once, as it was typed.

use crate::ui::state::results::Results;
use crate::ui::widgets::math::{math, wrapping};
use creel_core::language::classes::{Pattern, Patterns, Span};
use creel_core::language::syntax::Expr;
use creel_core::language::{Model, Position, Quantity, Source, Symbol, mathml};
use creel_core::report::chance::source_words;
use creel_core::report::noun::provenance;
use creel_core::scenario::Study;
use leptos::prelude::*;

fn row(model: &Model, left: &str, right: &Expr, over: Option<&Span>, description: &str) -> AnyView {
    let mut pieces = mathml::pieces(model, right);
    pieces.extend(over.map(mathml::for_each));
    line(Some(left.to_owned() + &mathml::operator("=")), &pieces, description)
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

struct Rows<'a> {
    model: &'a Model,
    patterns: &'a Patterns,
    /// The patterns that have their row.
    shown: Vec<Position>,
    rows: Vec<AnyView>,
}

impl Rows<'_> {
    /// `left` may name the member `of` a family. Each member of a pattern after its first adds nothing.
    fn add(&mut self, left: &str, of: Option<Symbol>, right: &Expr, position: Position, description: &str) {
        let model = self.model;
        let has_its_family =
            |pattern: &&Pattern| pattern.subscript.is_none() || of.and_then(|of| model.class_of(of)).is_some();
        let Some(pattern) = self.patterns.at(position).filter(has_its_family) else {
            return self.rows.push(row(model, left, right, None, description));
        };
        if !self.shown.contains(&position) {
            self.shown.push(position);
            let by_class = |(member, subscript)| mathml::with_subscript(model, left, member, subscript);
            let left = of.zip(pattern.subscript.as_ref()).map_or_else(|| left.to_owned(), by_class);
            self.rows.push(row(model, &left, &pattern.right, pattern.over.as_ref(), description));
        }
    }

    fn add_quantity(&mut self, left: &str, of: Option<Symbol>, right: &Quantity, description: &str) {
        self.add(left, of, &right.expr, right.position, description);
    }

    /// Whether a line gives each class a value of its own by a formula of numbers. Those can be set, but are worth showing.
    fn is_formula_of_the_class(&self, quantity: &Quantity) -> bool {
        self.patterns
            .at(quantity.position)
            .is_some_and(|pattern| pattern.over.is_some() && !pattern.right.is_of_numbers())
    }

    /// The rent with each catch as it was typed. Where a harvest is repeated for each class it is too long to show.
    fn rent(&self) -> Option<Expr> {
        let mut typed = self.model.clone();
        for harvest in &mut typed.harvests {
            if let Some(pattern) = self.patterns.at(harvest.catch.position) {
                harvest.catch.expr = pattern.over.is_none().then(|| pattern.right.clone())?;
            }
        }
        (!typed.harvests.is_empty()).then(|| typed.rent())
    }
}

/// `brief` leaves out the catches and the rent.
#[component]
pub fn Equations(results: Results, #[prop(optional)] brief: bool) -> impl IntoView {
    let study = Study::clone(&results.study.peek()).without_rule();
    let model = study.model();
    let patterns = Patterns::of(&study.compiled.source, model);
    let mut rows = Rows { model, patterns: &patterns, shown: Vec::new(), rows: Vec::new() };

    for (index, variable) in model.variables.iter().enumerate().filter(|(_, variable)| !variable.holds_still) {
        let left = mathml::left_side(model, &variable.name);
        rows.add_quantity(&left, Some(Symbol::Variable(index)), &variable.rate, &variable.description);
    }
    for event in &model.events {
        rows.rows.push(line(None, &mathml::event(model, event, &patterns), &event.description));
    }
    for (index, formula) in model.formulas.iter().enumerate() {
        let symbol = Symbol::Formula(index);
        if model.is_written(symbol) || model.totalled(symbol).is_none() && rows.is_formula_of_the_class(&formula.value)
        {
            rows.add_quantity(&mathml::name(&formula.name), Some(symbol), &formula.value, &formula.description);
        }
    }
    for function in &model.functions {
        rows.add(&mathml::signature(function), None, &function.body.expr, function.body.position, "");
    }
    for (index, variable) in model.variables.iter().enumerate() {
        let at = |time: &Expr| mathml::applied(&variable.name, &mathml::expression(model, time));
        let of = Some(Symbol::Variable(index));
        if model.graph.value(variable.initial.node).is_none() || rows.is_formula_of_the_class(&variable.initial) {
            rows.add_quantity(&at(&Expr::Number(0.0)), of, &variable.initial, "at the start");
        }
        if let Some(history) = &variable.history {
            rows.add_quantity(&at(&Expr::Time), of, history, "before the start");
        }
    }
    for harvest in model.harvests.iter().filter(|_| !brief) {
        rows.add_quantity("<mtext>catch</mtext>", None, &harvest.catch, &harvest.description);
    }
    let rent = (!brief).then(|| rows.rent()).flatten();
    let rules = model.rules.iter().map(|rule| line(None, &mathml::rule(model, rule), &rule.description));

    // Sources for a run of classes share a row.
    let sources: Vec<(usize, &Source)> = model.sources.iter().enumerate().collect();
    let are_alike = |(_, a): &(usize, &Source), (_, b): &(usize, &Source)| {
        !patterns.indices.is_empty() && a.name.parts().0 == b.name.parts().0 && a.description == b.description
    };
    let source = |alike: &[(usize, &Source)]| {
        let (index, source) = alike[0];
        let last =
            alike[1..].last().map(|(_, last)| format!("<mtext>&#xa0;to&#xa0;</mtext>{}", mathml::name(&last.name)));
        view! {
            <div class="equation">
                {math(&(mathml::name(&source.name) + &last.unwrap_or_default()))}
                <span class="noise">{source_words(model, index)}</span>
                <span class="aside">{provenance(&source.description).0.to_owned()}</span>
            </div>
        }
    };
    view! {
        <div class="equations" tabindex="0" role="group" aria-label="Equations">
            {rows.rows}
            {rent.map(|rent| row(model, "<mtext>rent</mtext>", &rent, None, "revenue less cost"))}
            {rules.collect_view()}
            {sources.chunk_by(are_alike).map(source).collect_view()}
        </div>
    }
}
