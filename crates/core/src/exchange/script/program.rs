//! The parts of a script, as lines in the order in which they can be computed.

use super::Language;
use super::printer::{Hold, Printer, Scope};
use super::zero::{needs_guarding, needs_holding};
use crate::analysis::extremes::extent;
use crate::expression::{Binary, Input, Op, Unary};
use crate::language::syntax::Expr;
use crate::language::{Model, Symbol};
use crate::scenario::{Error, Study};
use crate::solve::Options;
use crate::task;
use crate::text::exact;

const MAX_NODES: usize = 60_000;

pub struct Program<'a> {
    pub study: &'a Study,
    pub language: Language,
    /// The parameters, and then the functions and formulas that read nothing else.
    pub constants: Vec<String>,
    /// The other formulas and the rates.
    pub body: Vec<String>,
    pub variables: Vec<String>,
    pub rates: Vec<String>,
    /// The formulas that are drawn.
    pub outputs: Vec<String>,
    /// Each variable before the start, if there is a delay.
    pub histories: Option<Vec<String>>,
    /// For each chart, the columns among the variables and outputs, with their labels as strings.
    pub charts: Vec<Vec<(usize, String)>>,
    /// The equations switch or read the time, so a solver must not take long steps.
    pub is_jumpy: bool,
    /// Whether each variable's rate jumps when it reaches zero, where an implicit method finds no next step.
    held: Vec<bool>,
    /// Each variable's least and largest value in Creel's own run, and whether that slid along a switch.
    pub ranges: Vec<(f64, f64)>,
    pub slides: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Formula(usize),
    Function(usize),
    Rate(usize),
}

fn written(model: &Model, item: Item) -> &Expr {
    match item {
        Item::Formula(i) => &model.formulas[i].value.expr,
        Item::Function(i) => &model.functions[i].body.expr,
        Item::Rate(i) => &model.variables[i].rate.expr,
    }
}

fn reads(expr: &Expr) -> Vec<Item> {
    let mut items = Vec::new();
    expr.visit(&mut |expr| match *expr {
        Expr::Symbol(Symbol::Formula(i)) | Expr::Past(Symbol::Formula(i), ..) => items.push(Item::Formula(i)),
        Expr::Call(i, _) => items.push(Item::Function(i)),
        Expr::Rate(i) => items.push(Item::Rate(i)),
        _ => {}
    });
    items
}

/// All that these need, each after what it reads.
fn ordered(model: &Model, wanted: Vec<Item>) -> Vec<Item> {
    let (mut order, mut seen) = (Vec::new(), std::collections::HashSet::new());
    let mut stack: Vec<(Item, bool)> = wanted.into_iter().rev().map(|item| (item, false)).collect();
    while let Some((item, is_ready)) = stack.pop() {
        if is_ready {
            order.push(item);
        } else if seen.insert(item) {
            stack.push((item, true));
            stack.extend(reads(written(model, item)).into_iter().rev().map(|item| (item, false)));
        }
    }
    order
}

impl<'a> Program<'a> {
    pub fn new(study: &'a Study, language: Language, charts: Vec<Vec<(usize, String)>>) -> Result<Self, Error> {
        let (model, setup, count) = (study.model(), &study.setup, study.model().variables.len());
        let shown: Vec<usize> = charts.iter().flatten().filter_map(|(series, _)| series.checked_sub(count)).collect();
        let in_histories =
            model.variables.iter().flat_map(|variable| &variable.history).flat_map(|history| reads(&history.expr));
        let order = ordered(
            model,
            (0..count).map(Item::Rate).chain(shown.iter().copied().map(Item::Formula)).chain(in_histories).collect(),
        );
        let mut pure = vec![false; model.functions.len()];
        for index in order.iter().filter_map(|item| if let Item::Function(index) = item { Some(*index) } else { None })
        {
            let mut is_pure = true;
            model.functions[index].body.expr.visit(&mut |expr| {
                is_pure &= match *expr {
                    Expr::Time
                    | Expr::Rate(_)
                    | Expr::Past(..)
                    | Expr::Symbol(Symbol::Variable(_) | Symbol::Formula(_)) => false,
                    Expr::Call(other, _) => pure[other],
                    _ => true,
                }
            });
            pure[index] = is_pure;
        }
        let mut taken = Vec::new();
        let symbols: Vec<String> =
            model.symbols().map(|symbol| language.name(&model.name(symbol).key, &mut taken)).collect();
        let functions =
            model.functions.iter().map(|function| language.function_name(&function.name.key, &mut taken)).collect();
        let rates = model
            .variables
            .iter()
            .map(|variable| language.name(&format!("d{}", variable.name.key), &mut taken))
            .collect();
        let [held, guarded] =
            [needs_holding, needs_guarding].map(|needs| (0..count).map(|i| needs(study, i)).collect::<Vec<bool>>());
        let printer =
            Printer { model, setup, language, symbols, functions, rates, pure, guarded, budget: (MAX_NODES, 0).into() };
        let free = |expr: &Expr| printer.print(expr, Scope::default(), Hold::Sum);

        let par = |name: &str| if language == Language::Xpp { format!("par {name}") } else { name.to_owned() };
        let parameter = |(i, &value): (usize, &f64)| {
            language.assignment(
                &par(printer.symbol(Symbol::Parameter(i))),
                &exact(value),
                &model.parameters[i].description,
            )
        };
        let (mut constants, mut body): (Vec<String>, _) =
            (setup.parameters.iter().enumerate().map(parameter).collect(), Vec::new());
        for item in order {
            match item {
                Item::Function(index) if printer.pure[index] => constants.push(function(&printer, index, &taken)),
                Item::Function(_) => {}
                Item::Formula(index) => {
                    let (formula, name) = (&model.formulas[index], printer.symbol(Symbol::Formula(index)));
                    let (lines, mark) = if model.graph.varies(formula.value.node).at_all() {
                        (&mut body, "")
                    } else {
                        (&mut constants, if language == Language::Xpp { "!" } else { "" })
                    };
                    lines.push(language.assignment(
                        &format!("{mark}{name}"),
                        &free(&formula.value.expr),
                        &formula.description,
                    ));
                }
                Item::Rate(index) => {
                    let (name, rate) = (&printer.rates[index], free(&model.variables[index].rate.expr));
                    let (about, stock) = (&model.variables[index].description, &printer.symbols[index]);
                    let hold = |rate: &str| language.choice(&format!("{stock}>0"), rate, &format!("max({rate},0)"));
                    match (held[index], language) {
                        (true, Language::Xpp) => body.push(language.assignment(name, &hold(&rate), about)),
                        (holds, _) => body.extend([language.assignment(name, &rate, about)].into_iter().chain(
                            holds.then(|| language.assignment(name, &hold(name), "a population stops at zero")),
                        )),
                    }
                }
            }
        }
        // A history may read formulas of time, so it is written with them in place.
        let history = |(i, variable): (usize, &crate::language::Variable)| {
            variable.history.as_ref().map_or(exact(setup.initial[i]), |history| {
                printer.print(&history.expr, Scope { time: Some("t"), arguments: &[] }, Hold::Sum)
            })
        };
        let histories = body
            .iter()
            .any(|line| line.contains("past(") || line.contains("delay("))
            .then(|| model.variables.iter().enumerate().map(history).collect())
            .filter(|_| !model.lags.is_empty());
        if printer.is_spent() {
            return Err(Error::new("With its functions and delays written out, this model is too large to export."));
        }
        if histories.is_some() && setup.delays.contains(&0.0) {
            return Err(Error::new(
                "A delay of zero cannot be exported beside other delays. Write that term without one.",
            ));
        }
        let switches = |node| {
            matches!(
                model.graph.op(node),
                Op::Select(..)
                    | Op::Input(Input::Time)
                    | Op::Unary(Unary::Floor | Unary::Sign, _)
                    | Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)
            )
        };
        let column = |series: usize| {
            shown.iter().position(|&formula| formula + count == series).map_or(series, |place| count + place)
        };
        let mut run = task::finish(study.solve(Options { budget: 20_000_000, ..Options::default() }));
        let series = run.sample(&run.drawing_times(200)).series;
        Ok(Program {
            variables: printer.symbols[..count].to_vec(),
            outputs: shown.iter().map(|&index| printer.symbol(Symbol::Formula(index)).to_owned()).collect(),
            charts: charts
                .iter()
                .filter(|chart| !chart.is_empty())
                .map(|chart| chart.iter().map(|(series, label)| (column(*series), language.string(label))).collect())
                .collect(),
            is_jumpy: held.contains(&true) || model.graph.reachable(&model.rates()).into_iter().any(switches),
            held,
            ranges: series[..count].iter().map(|values| extent(values)).collect(),
            slides: run.has_slid(),
            rates: printer.rates,
            study,
            language,
            constants,
            body,
            histories,
        })
    }

    pub fn holds(&self) -> bool {
        self.held.contains(&true)
    }

    pub fn start(&self) -> String {
        self.study.setup.initial.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(", ")
    }

    pub fn time(&self) -> [String; 2] {
        self.study.setup.time.map(exact)
    }

    pub fn longest_step(&self) -> String {
        exact(self.study.setup.span() / if self.is_jumpy { 2000.0 } else { 50.0 })
    }

    /// An absolute tolerance far below every start, so that a population that crashes is still followed.
    pub fn floor(&self) -> String {
        let least =
            self.study.setup.initial.iter().map(|start| start.abs()).filter(|&size| size > 0.0).fold(1.0, f64::min);
        let may_be_zero = self.study.setup.initial.iter().any(|&start| start <= 0.0);
        format!(
            "1e{}",
            (least.log10().floor()
                - if self.is_jumpy {
                    9.0
                } else if may_be_zero {
                    12.0
                } else {
                    30.0
                })
            .max(-200.0)
        )
    }

    /// The floor, or a list with one for each variable. A step across the jump at zero cannot be made short enough for a
    /// tolerance far below the population's own size.
    pub fn floors(&self, [open, close]: [&str; 2]) -> String {
        let floor = |(&held, &(_, most)): (&bool, &(f64, f64))| {
            if held && most > 1.0 { format!("1e{}", most.log10().floor() - 10.0) } else { self.floor() }
        };
        match self.held.iter().zip(&self.ranges).map(floor).collect::<Vec<_>>().as_slice() {
            [first, rest @ ..] if rest.iter().all(|other| other == first) => first.clone(),
            all => format!("{open}{}{close}", all.join(", ")),
        }
    }

    pub fn title(&self) -> String {
        self.language.string(&self.study.title())
    }

    /// The lines with a margin before each.
    pub fn indented(lines: &[String], margin: &str) -> String {
        lines.iter().map(|line| format!("{margin}{line}\n")).collect()
    }
}

fn function(printer: &Printer, index: usize, taken: &[String]) -> String {
    let (function, language, name) = (&printer.model.functions[index], printer.language, &printer.functions[index]);
    let mut taken = taken.to_vec();
    let arguments: Vec<String> =
        function.arguments.iter().map(|argument| language.name(&argument.key, &mut taken)).collect();
    let (list, body) = (
        arguments.join(if language == Language::Xpp { "," } else { ", " }),
        printer.print(&function.body.expr, Scope { time: None, arguments: &arguments }, Hold::Sum),
    );
    match language {
        Language::Python => format!("def {name}({list}): return {body}"),
        Language::R => format!("{name} <- function({list}) {body}"),
        Language::Octave => format!("{name} = @({list}) {body};"),
        Language::Xpp => format!("{name}({list})={body}"),
    }
}
