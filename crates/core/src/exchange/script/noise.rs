//! A model's noise as the parts of a script. A script has that language's own generator, so its runs are like Creel's
//! but not the same ones.
//!
//! A step or an event reads `draw(t)`, which remembers each moment's numbers. A rate reads `white`, which is zero except
//! while `advance` takes a step of the Euler-Maruyama method, so drawn formulas have their sources at 0.

use super::dialect::Language;
use super::parts::{OUTPUT_INTERVALS, Parts};
use super::printer::Printer;
use crate::expression::{Input, Node};
use crate::language::{Event, Model, Trigger};
use crate::scenario::{Error, Study};
use crate::solve::Run;
use crate::text::exact;

/// The names that a script with noise has a use for besides.
pub const NAMES: &str = "rng draw draws white sources advance past_times past_states randn nargout";
/// A script's method is of first order, so it takes this many steps for each of Creel's, and at least so many in all.
const STEPS_FOR_EACH: f64 = 4.0;
const FEWEST_STEPS: f64 = 5000.0;
/// More would run for many minutes.
const MOST_STEPS: f64 = 2e6;
/// The most steps after which a `when` is looked at.
const MOST_STOPS: u32 = 20_000;
/// R and XPPAUT take no larger seed.
const SEEDS: u64 = i32::MAX as u64;
const OTHER_DRAWS: &str = "The draws are this program's own, so a run is like one of Creel's, but not the same.";

pub struct Noise {
    /// Each source's name in the script.
    names: Vec<String>,
    /// Whether each is white noise in some rate.
    is_white: Vec<bool>,
    /// With white noise, the steps in the time span. It is a multiple of [`OUTPUT_INTERVALS`].
    pub steps: Option<u32>,
    seed: u64,
}

/// The sources that an event reads.
pub fn read_by(model: &Model, event: &Event) -> Vec<usize> {
    let values: Vec<Node> = event.assignments.iter().map(|assignment| assignment.value.node).collect();
    let source = |input| if let Input::Noise(source) = input { Some(source) } else { None };
    model.graph.inputs(&values).into_iter().filter_map(source).collect()
}

impl Noise {
    /// `run` is Creel's own. There is none for a model with no source.
    pub fn new(printer: &Printer, study: &Study, run: &Run, shortest_delay: f64) -> Result<Option<Noise>, Error> {
        let model = printer.model;
        if model.sources.is_empty() {
            return Ok(None);
        }
        let in_rates = model.graph.inputs(&model.rates());
        let is_white: Vec<bool> = (0..model.sources.len())
            .map(|source| !model.is_stepped && in_rates.contains(&Input::Noise(source)))
            .collect();

        let span = study.setup.span();
        let own_steps = if run.end > run.start { run.steps() as f64 * span / (run.end - run.start) } else { 0.0 };
        let delays = if shortest_delay > 0.0 { span / shortest_delay } else { 0.0 };
        let needed = (STEPS_FOR_EACH * own_steps.max(delays)).max(FEWEST_STEPS);
        let has_white = is_white.contains(&true);
        if has_white && needed > MOST_STEPS {
            return Err(Error::new(
                "With its noise, this model needs too many steps for a script. Shorten the time span.",
            ));
        }

        if printer.language == Language::Xpp {
            let mut in_events = model.events.iter().flat_map(|event| read_by(model, event));
            if in_events.any(|source| is_white[source]) {
                return Err(Error::new(
                    "XPPAUT cannot use one source of noise in both a rate and an event. Declare one for each.",
                ));
            }
            if study.compiled.noisy_system(&study.setup).has_noise_at_zero() {
                return Err(Error::new(
                    "In XPPAUT this noise would bring a population back from zero. Export to Python, R or Octave.",
                ));
            }
        }

        let steps = has_white.then(|| OUTPUT_INTERVALS * (needed / f64::from(OUTPUT_INTERVALS)).ceil() as u32);
        Ok(Some(Noise { names: printer.sources.clone(), is_white, steps, seed: study.setup.draws.seed % SEEDS }))
    }

    /// The intervals of a script with white noise and a `when`, which has to be looked at after about every step.
    pub fn stops(&self, model: &Model) -> Option<u32> {
        let has_a_when = model.events.iter().any(|event| matches!(event.trigger, Trigger::When { .. }));
        self.steps.filter(|_| has_a_when).map(|steps| steps.min(MOST_STOPS))
    }

    /// The lines that name the sources in the function `model`, and in `events` where that is another one.
    pub fn naming(&self, language: Language, is_stepped: bool) -> [Vec<String>; 2] {
        let from = |values: &str| match language {
            Language::Python => vec![format!("[{}] = {values}", self.names.join(", "))],
            Language::Xpp => Vec::new(),
            _ => {
                let [open, close] = if language == Language::R { ['[', ']'] } else { ['(', ')'] };
                let name =
                    |(k, name): (usize, &String)| language.assignment(name, &format!("sources{open}{k}{close}"), "");
                [language.assignment("sources", values, "")]
                    .into_iter()
                    .chain((1..).zip(&self.names).map(name))
                    .collect()
            }
        };

        let mut in_model = from(if is_stepped { "draw(t)" } else { "white" });
        if language == Language::Octave && !is_stepped {
            in_model.insert(0, "global white".into());
            in_model.insert(2, "if nargout > 2, sources = draw(t); end  % for the events".into());
        }
        [in_model, from("draw(t)")]
    }

    /// The lines that start the generator. In Python and R they also define `draw`.
    pub fn preamble(&self, language: Language) -> Vec<String> {
        let (seed, count) = (self.seed, self.names.len());
        let code = match language {
            Language::Python => format!(
                "rng = np.random.default_rng({seed})\nwhite, draws = np.zeros({count}), {{}}\n\
                 def draw(t): return draws.setdefault(round(t, 9), rng.standard_normal({count}))"
            ),
            Language::R => format!(
                "set.seed({seed})\nwhite <- numeric({count})\ndraws <- new.env()\ndraw <- function(t) {{\n  \
                 key <- as.character(round(t, 9))\n  if (is.null(draws[[key]])) draws[[key]] <- rnorm({count})\n  draws[[key]]\n}}"
            ),
            Language::Octave => {
                format!(
                    "global white draws\nrng({seed});\nwhite = zeros(1, {count});\ndraws = zeros(0, {});",
                    count + 1
                )
            }
            Language::Xpp => format!("@ seed={seed}"),
        };
        [language.comment(OTHER_DRAWS)].into_iter().chain(code.lines().map(str::to_owned)).collect()
    }

    /// XPPAUT's declarations. A source that only events read is a variable, which their flags draw and clear again.
    /// A parameter would not do, since a flag sets those last.
    pub fn xpp_sources(&self, is_stepped: bool) -> Vec<String> {
        let declare = |(name, &is_white): (&String, &bool)| {
            if is_white || is_stepped { format!("wiener {name}") } else { format!("{name}'=0") }
        };
        self.names.iter().zip(&self.is_white).map(declare).collect()
    }

    pub fn octave_draw(&self) -> String {
        format!(
            "
% Each moment has its own standard normal numbers.
function sources = draw(t)
  global draws
  if ~any(draws(:, 1) == t)
    draws(end + 1, :) = [t, randn(1, {})];
  end
  sources = draws(draws(:, 1) == t, 2:end);
end
",
            self.names.len()
        )
    }
}

/// The function `advance(t, stop, state)` for white noise, with `past` before it if there is a delay.
pub fn advance(parts: &Parts) -> Option<String> {
    const METHOD: &str =
        "Steps of Euler and Maruyama, with Heun's correction to the drift. A population that is out stays at zero.";
    let noise = parts.noise.as_ref()?;
    let language = parts.language;
    let (steps, count) = (noise.steps?, noise.names.len());
    let [from, _] = parts.time();
    let step = format!("({}/{steps})", exact(parts.study.setup.span()));

    let unbounded = if language == Language::Python { "-np.inf" } else { "-Inf" };
    let floors = parts.study.model().variables.iter().map(|variable| if variable.population { "0" } else { unbounded });
    let least = floors.collect::<Vec<_>>().join(", ");
    let histories = parts.histories.as_ref().map(|histories| histories.join(", "));

    Some(match language {
        Language::Python => {
            let past = histories.map_or(String::new(), |histories| {
                format!(
                    "past_times, past_states = [], []


def past(t):
    return [{histories}] if t <= {from} else past_states[bisect.bisect(past_times, t) - 1]


"
                )
            });
            let keep =
                if past.is_empty() { "" } else { "        past_times.append(t)\n        past_states.append(state)\n" };
            format!(
                r#"{past}def advance(t, stop, state):
    """{METHOD}"""
    least = np.array([{least}])
    count = max(1, int(np.ceil((stop - t)/{step} - 1e-6)))
    h = (stop - t)/count
    for t in t + h*np.arange(count):
{keep}        drift = np.array(model(t, state)[0])
        is_in = (state > least) | (drift > 0)
        white[:] = rng.standard_normal({count})/np.sqrt(h)
        guess = np.maximum(state + h*is_in*np.array(model(t, state)[0]), least)
        white[:] = 0
        state = np.maximum(guess + h/2*(np.array(model(t + h, guess)[0]) - drift), least)
    return state"#
            )
        }
        Language::R => {
            let past = histories.map_or(String::new(), |histories| {
                format!(
                    "history <- list()
past <- function(t) if (t <= {from}) c({histories}) else history[[min(floor((t - {from})/{step} + 1.5), length(history))]]

"
                )
            });
            let keep = if past.is_empty() { "" } else { "    history[[length(history) + 1]] <<- state\n" };
            format!(
                "{past}# {METHOD}
advance <- function(t, stop, state) {{
  least <- c({least})
  count <- max(1, ceiling((stop - t)/{step} - 1e-6))
  h <- (stop - t)/count
  for (t in t + h*(1:count - 1)) {{
{keep}    drift <- model(t, state, NULL)[[1]]
    is_in <- state > least | drift > 0
    white <<- rnorm({count})/sqrt(h)
    guess <- pmax(state + h*is_in*model(t, state, NULL)[[1]], least)
    white <<- numeric({count})
    state <- pmax(guess + h/2*(model(t + h, guess, NULL)[[1]] - drift), least)
  }}
  state
}}"
            )
        }
        _ => format!(
            "
% {METHOD}
function state = advance(t, stop, state)
  global white
  least = [{least}];
  count = max(1, ceil((stop - t)/{step} - 1e-6));
  h = (stop - t)/count;
  for t = t + h*(0:count - 1)
    drift = model(t, state)';
    is_in = state > least | drift > 0;
    white = randn(1, {count})/sqrt(h);
    guess = max(state + h*is_in.*model(t, state)', least);
    white(:) = 0;
    state = max(guess + h/2*(model(t + h, guess)' - drift), least);
  end
end
"
        ),
    })
}
