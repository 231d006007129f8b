//! The usual harvest rules, as lines to add to a model's text. Their sliders start at what would take the largest lasting
//! catch if no year differed.
//!
//! A line that an earlier rule added is known by its comment, and is used again. So a rule and its twin with a survey share
//! their sliders.

use super::fleet::Fleet;
use super::inverse::{self, NoInverse, ignores_stock};
use super::yields::Yields;
use crate::analysis::economics::efforts;
use crate::language::{Model, Name, Symbol, is_reserved};
use crate::text::{exact, to_figures};

const VALUE_FIGURES: usize = 3;
const END_FIGURES: usize = 2;
/// A ramp's limit is this share of its target, as in many fisheries' plans.
const LIMIT_SHARE: f64 = 0.4;
/// The limit's slider ends, and the target's begins, at these shares of the target, so that the two never cross.
const SHARES_APART: [f64; 2] = [0.7, 0.8];
const SURVEY_ERROR: f64 = 0.3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Usual {
    Quota,
    Effort,
    Escapement,
    Ramp,
}

impl Usual {
    pub const ALL: [Usual; 4] = [Usual::Quota, Usual::Effort, Usual::Escapement, Usual::Ramp];

    pub fn name(self, is_surveyed: bool) -> String {
        let name = match self {
            Usual::Quota => "quota",
            Usual::Effort => "constant effort",
            Usual::Escapement => "escapement",
            Usual::Ramp => "ramp",
        };
        format!("{name}{}", if is_surveyed { " by survey" } else { "" })
    }
}

struct Writer<'a> {
    model: &'a Model,
    fleet: Fleet,
    lines: Vec<String>,
    /// Ends a comment, to tell fleets apart.
    suffix: String,
}

/// The lines of one rule, after any that it needs and the model lacks.
pub fn lines(
    model: &Model,
    fleet: Fleet,
    yields: &Yields,
    kind: Usual,
    is_surveyed: bool,
) -> Result<String, NoInverse> {
    let effort = &model.parameters[fleet.effort].name.spelling;
    let suffix = if efforts(model).len() > 1 { format!(" ({effort})") } else { String::new() };
    let mut writer = Writer { model, fleet, lines: Vec::new(), suffix };

    let positive = |value: f64, otherwise: f64| if value > 0.0 { value } else { otherwise };
    let unfished = positive(yields.points[0].stock, 1.0);
    let best_stock = positive(yields.best.stock, unfished / 2.0);
    let best_catch = positive(yields.best.catch, best_stock / 2.0);
    let best_effort = positive(yields.best.effort, fleet.most / 2.0);

    // Where the effort is itself the catch, what effort usually means is a share of the stock. So it is with a survey, of
    // which a constant effort would take no notice.
    let is_by_share = ignores_stock(model, fleet) || is_surveyed && kind == Usual::Effort;
    let stock = match model.totalled(fleet.stock) {
        // The text cannot read a family's total by its name.
        Some(family) => format!("sum({0}, {1}[{0}])", family.index.spelling, family.name.spelling),
        None => model.name(fleet.stock).spelling.clone(),
    };
    let seen = if is_surveyed { writer.survey(&stock) } else { stock };
    let share = best_catch / best_stock;
    // Fishing can raise a stock, by thinning its predators. A threshold up there might never be reached.
    let best_stock = if best_stock < unfished { best_stock } else { unfished / 2.0 };
    let (value, comment) = match kind {
        Usual::Quota => {
            let quota = writer.slider("Q", best_catch, [0.0, 1.5 * best_catch], "the quota");
            (writer.taking(&quota, &seen)?, "the same catch every year")
        }
        Usual::Effort if is_by_share => {
            let share = writer.slider("U", share, [0.0, 2.0 * share], "the constant share of the stock");
            (writer.taking(&format!("{share}*{seen}"), &seen)?, "the same share of the stock every year")
        }
        Usual::Effort => {
            let fixed = writer.subscripted(Symbol::Parameter(fleet.effort), "fixed");
            (writer.slider(&fixed, best_effort, [0.0, fleet.most], "the constant effort"), "the same effort every year")
        }
        Usual::Escapement => {
            let left = positive(best_stock - best_catch, best_stock / 2.0);
            let left = writer.slider("S", left, [0.0, unfished.max(left)], "the escapement: stock that is left alone");
            (writer.taking(&format!("max(0, {seen} - {left})"), &seen)?, "all that is over the escapement")
        }
        Usual::Ramp => {
            let [limit, target] = ["limit", "target"].map(|word| writer.subscripted(fleet.stock, word));
            let [below, above] = SHARES_APART.map(|share| share * best_stock);
            let limit =
                writer.slider(&limit, LIMIT_SHARE * best_stock, [0.0, below], "the ramp's limit: no effort below");
            let target =
                writer.slider(&target, best_stock, [above, 2.0 * best_stock], "the ramp's target: full effort above");
            let ramp = format!("min(1, max(0, ({seen} - {limit})/({target} - {limit})))");
            let value = if is_by_share {
                let share = writer.slider("U_full", share, [0.0, 2.0 * share], "the ramp's full share of the stock");
                writer.taking(&format!("{share}*{seen}*{ramp}"), &seen)?
            } else {
                let full = writer.subscripted(Symbol::Parameter(fleet.effort), "full");
                format!("{}*{ramp}", writer.slider(&full, best_effort, [0.0, fleet.most], "the ramp's full effort"))
            };
            (value, "less fishing as the stock falls")
        }
    };

    let name = if is_by_share { kind.name(is_surveyed).replace("effort", "share") } else { kind.name(is_surveyed) };
    let name = if writer.suffix.is_empty() { name } else { format!("{name} of {effort}") };
    let name = numbered(&name, " ", |name| model.rules.iter().any(|rule| rule.name == name));
    writer.lines.push(format!("rule {name}: {effort} = {value}  # {comment}"));
    Ok(writer.lines.join("\n"))
}

/// `name`, or if that is taken the same with the first number from 2 that is not.
fn numbered(name: &str, gap: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let others = (2..).map(|number: usize| format!("{name}{gap}{number}"));
    [name.to_owned()].into_iter().chain(others).find(|name| !is_taken(name)).unwrap_or_default()
}

impl Writer<'_> {
    fn fresh(&self, name: &str) -> String {
        let model = self.model;
        numbered(name, "", |name| {
            let mut others =
                model.functions.iter().map(|f| &f.name).chain(model.sources.iter().map(|source| &source.name));
            is_reserved(name) || model.find(name).is_some() || others.any(|other| other.key == Name::new(name).key)
        })
    }

    fn subscripted(&self, symbol: Symbol, word: &str) -> String {
        format!("{}_{word}", self.model.name(symbol).key.replace('_', ""))
    }

    /// The name of the parameter with this meaning, which is added if there is none.
    fn slider(&mut self, name: &str, value: f64, ends: [f64; 2], meaning: &str) -> String {
        let comment = format!("{meaning}{}", self.suffix);
        if let Some(known) = self.model.parameters.iter().find(|parameter| parameter.description == comment) {
            return known.name.spelling.clone();
        }
        let value = to_figures(value, VALUE_FIGURES);
        let [low, high] = ends.map(|end| to_figures(end, END_FIGURES));
        let name = self.fresh(name);
        self.lines.push(format!(
            "{name} = {} [{}, {}]  # {comment}",
            exact(value),
            exact(low.min(value)),
            exact(high.max(value))
        ));
        name
    }

    /// The stock as a survey finds it.
    fn survey(&mut self, stock: &str) -> String {
        let error = self.slider("s_survey", SURVEY_ERROR, [0.0, 1.0], "the survey's error");
        let comment = format!("the survey's luck{}", self.suffix);
        let known = self.model.sources.iter().find(|source| source.description == comment);
        let source = known.map(|source| source.name.spelling.clone()).unwrap_or_else(|| {
            let name = self.fresh("w_survey");
            self.lines.push(format!("noise {name}  # {comment}"));
            name
        });
        format!("{stock}*exp({error}*{source})")
    }

    /// The effort that takes this catch from this stock.
    fn taking(&mut self, catch: &str, stock: &str) -> Result<String, NoInverse> {
        let effort = Symbol::Parameter(self.fleet.effort);
        let mut function = self.subscripted(effort, "for");
        if !self.model.functions.iter().any(|known| known.name.spelling == function && known.arguments.len() == 2) {
            function = self.fresh(&function);
            let arguments = ["catch", "stock"].map(|name| self.fresh(name));
            let mut most = self.fresh(&self.subscripted(effort, "max"));
            if inverse::formula(self.model, self.fleet, [&arguments[0], &arguments[1], &most])?.contains(&most) {
                let top = self.fleet.most;
                most = self.slider(&most, top, [0.0, top], "the most effort that the fleet has");
            }
            let formula = inverse::formula(self.model, self.fleet, [&arguments[0], &arguments[1], &most])?;
            self.lines
                .push(format!("{function}({}) = {formula}  # the effort that takes a catch", arguments.join(", ")));
        }
        Ok(format!("{function}({catch}, {stock})"))
    }
}
