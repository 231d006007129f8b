//! The parts that every script has, as lines of code in an order in which they can be computed, and what Creel's own
//! run shows about how to solve and draw them. A model's lines may come in any order, and a script's may not.

use super::arrays::Arrays;
use super::dialect::Language;
use super::events::{self, Events};
use super::extinction::{needs_guarding, needs_holding};
use super::lines::Lines;
use super::loops::{self, Loop, in_order};
use super::noise::{self, Noise};
use super::printer::{Budget, Printer, Scope};
use super::xpp_flags::Flags;
use crate::analysis::extremes::extent;
use crate::analysis::first_order::longest_lags;
use crate::expression::{Binary, Input, Op, Unary};
use crate::language::syntax::{Expr, Item};
use crate::language::{Model, Symbol};
use crate::scenario::{Error, Study};
use crate::solve::{EventKind, Run, Samples, whole_steps};
use crate::task;
use crate::text::{exact, to_figures};

/// The equal intervals into which a script's output divides the run, which are enough for a smooth curve.
pub const OUTPUT_INTERVALS: u32 = 500;
/// The points of Creel's own run from which each variable's range is taken.
const RANGE_POINTS: usize = 200;
/// A varying delay is taken to get this much shorter than at any of those points.
const DELAY_ROOM: f64 = 0.5;
/// A varying delay counts as vanishing if more than this many would fit in the time span.
const MOST_VARYING_DELAYS: f64 = 20_000.0;
/// The most variables that stand for a map's past in XPPAUT, each with two lines of its own.
pub const MOST_PAST_STEPS: usize = 500;

/// A curve to draw.
pub struct Curve {
    /// Its index among the model's series.
    pub series: usize,
    pub label: String,
}

/// A curve as the script draws it.
pub struct PlottedColumn {
    /// Its index among the variables and the outputs.
    pub index: usize,
    /// A string literal.
    pub label: String,
}

pub struct Parts<'a> {
    pub study: &'a Study,
    pub language: Language,
    /// The parameters, and then the functions and formulas that read nothing else.
    pub constants: Vec<String>,
    /// The other formulas and the rates.
    pub body: Vec<String>,
    pub variables: Vec<String>,
    /// The lines that take the variables out of `state`.
    pub unpacking: Vec<String>,
    /// Each variable with its rate, or a whole array of them at once.
    pub rates: Vec<[String; 2]>,
    /// The formulas that are drawn.
    pub outputs: Vec<String>,
    /// Each variable before the start, if there is a delay.
    pub histories: Option<Vec<String>>,
    /// As in [`Printer`].
    pub pasts: Vec<Vec<String>>,
    /// The shortest and the longest delay that the script has to allow for.
    pub delay_range: (f64, f64),
    pub charts: Vec<Vec<PlottedColumn>>,
    /// The equations switch or read the time, so a solver must not take long steps.
    pub has_switches: bool,
    /// Whether each variable's rate jumps when it reaches zero, where an implicit method finds no next step.
    pub is_held: Vec<bool>,
    /// Each variable's least and largest value in Creel's own run.
    pub ranges: Vec<(f64, f64)>,
    /// The same for each of the `outputs`.
    pub output_ranges: Vec<(f64, f64)>,
    /// That run slid along a switch.
    pub slides: bool,
    pub events: Option<Events>,
    pub noise: Option<Noise>,
    /// For XPPAUT, the lines that state the events.
    pub flags: Vec<String>,
    /// The state after any events at the very start.
    pub first_state: Vec<f64>,
}

impl<'a> Parts<'a> {
    pub fn new(study: &'a Study, language: Language, charts: Vec<Vec<Curve>>) -> Result<Self, Error> {
        let model = study.model();
        let count = model.variables.len();
        let drawn_formulas: Vec<usize> =
            charts.iter().flatten().filter_map(|curve| curve.series.checked_sub(count)).collect();
        let wanted = [wanted_by_model(model, &drawn_formulas), events::items(model)];
        let all_wanted = wanted.concat();
        let may_go_negative =
            |i: usize| if model.is_stepped { model.variables[i].population } else { needs_holding(study, i) };
        let is_held: Vec<bool> = (0..count).map(may_go_negative).collect();

        let mut taken: Vec<String> = Vec::new();
        if !model.events.is_empty() {
            taken.extend(events::NAMES.split(' ').map(str::to_owned));
        }
        if !model.sources.is_empty() {
            taken.extend(noise::NAMES.split(' ').map(str::to_owned));
        }
        let mut printer = printer(study, language, &in_order(model, &all_wanted, &mut Vec::new()), &mut taken);
        let mut loops = choose_loops(&mut printer, &all_wanted);
        let order = in_order(model, &all_wanted, &mut loops);
        let for_events = in_order(model, &wanted[1], &mut loops);
        if model.is_stepped && language == Language::Xpp {
            printer.pasts = past_names(study, &mut taken)?;
        }
        let Lines { constants, mut body } = Lines::write(&printer, &order, &loops, &is_held, &taken);

        let mut run = task::finish(study.solve(super::survey_options()));
        let samples = run.sample(&run.drawing_times(RANGE_POINTS));
        let ranges: Vec<(f64, f64)> = samples.series[..count].iter().map(|values| extent(values)).collect();

        let mut events = None;
        let mut flags = Vec::new();
        let mut all_lines = body.clone();
        if !model.events.is_empty() {
            let event_body = Lines::write(&printer, &for_events, &loops, &is_held, &taken).body;
            let written = events.insert(Events::new(&printer, event_body, study, &run)?);
            all_lines.extend(written.tests.iter().chain(&written.jumps).cloned());
            if language == Language::Xpp {
                flags = Flags::write(&printer, &ranges, &taken)?;
            }
        }

        let histories = histories(&printer, &all_lines);
        if printer.budget.is_spent() {
            return Err(Error::new("With its functions and delays written out, this model is too large to export."));
        }
        if histories.is_some() && study.setup.delays.contains(&Some(0.0)) {
            return Err(Error::new(
                "A delay of zero cannot be exported beside other delays. Write that term without one.",
            ));
        }

        let output_ranges = drawn_formulas.iter().map(|&formula| extent(&samples.series[count + formula])).collect();
        let delay_range = delay_range(study, &run, &samples)?;

        let shortest_delay = if histories.is_some() { delay_range.0 } else { 0.0 };
        let noise = Noise::new(&printer, study, &run, shortest_delay)?;
        if let Some(noise) = &noise {
            let [in_model, in_events] = noise.naming(language, model.is_stepped);
            body.splice(..0, in_model);
            if let Some(events) = &mut events {
                events.body.splice(..0, in_events);
                events.intervals = noise.stops(model).unwrap_or(events.intervals);
            }
        }

        let column = |curve: &Curve| {
            let output = drawn_formulas.iter().position(|&formula| count + formula == curve.series);
            PlottedColumn {
                index: output.map_or(curve.series, |output| count + output),
                label: language.string(&curve.label),
            }
        };
        Ok(Parts {
            variables: printer.symbols[..count].to_vec(),
            outputs: drawn_formulas.iter().map(|&index| printer.symbol(Symbol::Formula(index)).to_owned()).collect(),
            charts: charts
                .iter()
                .filter(|chart| !chart.is_empty())
                .map(|chart| chart.iter().map(column).collect())
                .collect(),
            has_switches: is_held.contains(&true) || !model.events.is_empty() || switches_or_reads_time(model),
            is_held,
            ranges,
            output_ranges,
            events,
            noise,
            flags,
            first_state: run.sample(&[run.start]).series[..count].concat(),
            slides: run.has_slid(),
            unpacking: printer.unpacking(),
            rates: printer.state_and_rates(),
            pasts: printer.pasts,
            study,
            language,
            constants,
            body,
            histories,
            delay_range,
        })
    }

    pub fn is_stepped(&self) -> bool {
        self.study.model().is_stepped
    }

    /// The length of the run, for a model that steps.
    pub fn steps(&self) -> usize {
        let [start, end] = self.study.setup.time;
        whole_steps(start, end) as usize
    }

    /// The times at which a flow's script reports its state.
    pub fn points(&self) -> u32 {
        self.events.as_ref().map_or(OUTPUT_INTERVALS, |events| events.intervals) + 1
    }

    /// With white noise, the steps in the time span.
    pub fn noisy_steps(&self) -> Option<u32> {
        self.noise.as_ref()?.steps
    }

    /// The lines that start the generator of a model with noise.
    pub fn preamble(&self) -> Vec<String> {
        self.noise.as_ref().map_or_else(Vec::new, |noise| noise.preamble(self.language))
    }

    /// Whether the loop for events goes from stop to stop, and does not search between them.
    pub fn has_whole_steps(&self) -> bool {
        self.is_stepped() || self.noisy_steps().is_some()
    }

    /// The rates as the items of a list.
    pub fn rates(&self, separator: &str) -> String {
        self.rates.iter().map(|[_, rate]| rate.as_str()).collect::<Vec<_>>().join(separator)
    }

    pub fn holds_a_population(&self) -> bool {
        self.is_held.contains(&true)
    }

    pub fn start(&self) -> String {
        self.study.setup.initial.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(", ")
    }

    pub fn time(&self) -> [String; 2] {
        self.study.setup.time.map(exact)
    }

    pub fn title(&self) -> String {
        self.language.string(&self.study.title())
    }
}

/// No other program looks out for a delay that vanishes or turns negative, so a varying one has to stay clear of zero
/// over the whole of Creel's own run.
fn delay_range(study: &Study, run: &Run, samples: &Samples) -> Result<(f64, f64), Error> {
    let setup = &study.setup;
    if samples.delays.is_empty() {
        return Ok(extent(&setup.delays.iter().flatten().copied().collect::<Vec<_>>()));
    }

    let (shortest, longest) = extent(&samples.delays.concat());
    let shortest = to_figures(DELAY_ROOM * shortest, 1);
    let has_turned_negative = run.events.iter().any(|event| event.kind == EventKind::NegativeDelay);
    if has_turned_negative || shortest < setup.span() / MOST_VARYING_DELAYS {
        return Err(Error::new(
            "A delay comes close to zero or turns negative in this run, and that program's solver would not notice. Give it a least length, as with max, or shorten the time span.",
        ));
    }
    if run.end < setup.time[1] {
        return Err(Error::new(
            "A script has to know how short and how long a varying delay gets, and this run could not be followed to its end. Shorten the time span.",
        ));
    }
    Ok((shortest, longest))
}

/// The lines with a margin before each.
pub fn indented(lines: &[String], margin: &str) -> String {
    lines.iter().map(|line| format!("{margin}{line}\n")).collect()
}

/// The rates, the drawn formulas, and what the histories use.
fn wanted_by_model(model: &Model, drawn_formulas: &[usize]) -> Vec<Item> {
    let histories = model.variables.iter().flat_map(|variable| &variable.history);
    (0..model.variables.len())
        .map(Item::Rate)
        .chain(drawn_formulas.iter().copied().map(Item::Formula))
        .chain(histories.flat_map(|history| history.expr.items()))
        .collect()
}

/// The loops that the script can have. XPPAUT can sum only over what is one loop, so losing one may lose another.
fn choose_loops(printer: &mut Printer, wanted: &[Item]) -> Vec<Loop> {
    let model = printer.model;
    printer.in_one_line = model.families.iter().map(|family| family.members[0]).collect();
    loop {
        let mut loops = loops::candidates(printer);
        in_order(model, wanted, &mut loops);
        let is_one_loop = |first: &Symbol| {
            let count = model.class_of(*first).map(|(family, _)| family.members.len());
            let defines_it =
                |items: &Loop| matches!((items[0], *first), (Item::Formula(a), Symbol::Formula(b)) if a == b);
            loops.iter().any(|items| defines_it(items) && Some(items.len()) == count)
        };
        if printer.in_one_line.iter().all(is_one_loop) {
            return loops;
        }
        printer.in_one_line.retain(is_one_loop);
    }
}

/// Whether each function reads only its arguments and parameters.
fn pure_functions(model: &Model, order: &[Item]) -> Vec<bool> {
    let mut is_pure = vec![false; model.functions.len()];
    for item in order {
        let Item::Function(index) = *item else { continue };
        let mut reads_more = false;
        model.functions[index].body.expr.visit(&mut |expr| {
            reads_more |= match *expr {
                Expr::Time | Expr::Noise(_) | Expr::Rate(_) | Expr::Past(..) => true,
                Expr::Symbol(symbol) => !matches!(symbol, Symbol::Parameter(_)),
                Expr::Call(other, _) => !is_pure[other],
                _ => false,
            }
        });
        is_pure[index] = !reads_more;
    }
    is_pure
}

/// A printer with a name for everything in the model. The names are added to `taken`.
fn printer<'a>(study: &'a Study, language: Language, order: &[Item], taken: &mut Vec<String>) -> Printer<'a> {
    let model = study.model().with_noise();
    let arrays = Arrays::new(&study.compiled.source, model, language, taken);
    Printer {
        model,
        setup: &study.setup,
        language,
        // A formula such as `r = 1/3` leaves its name to the parameter that sets it.
        symbols: (model.symbols())
            .map(|symbol| {
                if is_written(model, symbol) {
                    let element = arrays.element(model, language, symbol, false);
                    element.unwrap_or_else(|| language.name(&model.name(symbol).key, taken))
                } else {
                    String::new()
                }
            })
            .collect(),
        functions: model.functions.iter().map(|function| language.function_name(&function.name.key, taken)).collect(),
        rates: model
            .variables
            .iter()
            .enumerate()
            .map(|(index, variable)| {
                let key = &variable.name.key;
                let plain = if model.is_stepped { format!("{key}_next") } else { format!("d{key}") };
                arrays
                    .element(model, language, Symbol::Variable(index), true)
                    .unwrap_or_else(|| language.name(&plain, taken))
            })
            .collect(),
        pasts: Vec::new(),
        sources: model.sources.iter().map(|source| language.name(&source.name.key, taken)).collect(),
        is_pure: pure_functions(model, order),
        is_guarded: (0..model.variables.len()).map(|i| !model.is_stepped && needs_guarding(study, i)).collect(),
        arrays,
        in_one_line: Vec::new(),
        budget: Budget::default(),
    }
}

fn past_names(study: &Study, taken: &mut Vec<String>) -> Result<Vec<Vec<String>>, Error> {
    let lags = longest_lags(study.model(), &study.setup, MOST_PAST_STEPS).ok_or_else(|| {
        Error::new(format!(
            "XPPAUT needs a variable for each step of a lag, and these add up to more than {MOST_PAST_STEPS}. Export to another program."
        ))
    })?;
    let mut names = Vec::new();
    for (variable, steps) in study.model().variables.iter().zip(lags) {
        names.push((1..=steps).map(|age| Language::Xpp.name(&format!("{}_{age}", variable.name.key), taken)).collect());
    }
    Ok(names)
}

pub(super) fn is_written(model: &Model, symbol: Symbol) -> bool {
    model.settable(symbol) == symbol
}

/// Each variable before the start, if the body reads the past.
fn histories(printer: &Printer, body: &[String]) -> Option<Vec<String>> {
    if !body.iter().any(|line| ["past(", "delay(", "shift("].iter().any(|call| line.contains(call))) {
        return None;
    }

    // A history may read formulas of time, so it is written with them in place.
    let scope = Scope { time: Some("t"), ..Scope::default() };
    let mut histories = Vec::new();
    for (variable, &start) in printer.model.variables.iter().zip(&printer.setup.initial) {
        histories.push(variable.history.as_ref().map_or(exact(start), |history| printer.print(&history.expr, scope)));
    }
    if printer.model.lags.is_empty() { None } else { Some(histories) }
}

fn switches_or_reads_time(model: &Model) -> bool {
    let mut roots = model.rates();
    roots.extend((0..model.lags.len()).filter(|&lag| model.lag_varies(lag)).map(|lag| model.lags[lag].delay));
    model.graph.reachable(&roots).into_iter().any(|node| {
        matches!(
            model.graph.op(node),
            Op::Select(..)
                | Op::Input(Input::Time)
                | Op::Unary(Unary::Floor | Unary::Sign, _)
                | Op::Binary(Binary::Less | Binary::LessEq | Binary::Equal, ..)
        )
    })
}
