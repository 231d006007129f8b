//! Branches of cycles in words: what happens to a cycle as a parameter changes, where a branch was given up, and what
//! the cycles yield.

use super::equilibria::variables;
use super::explore::kind;
use super::precision::{CLOSE, USUAL, between, point, to_tell_apart};
use super::stocks::each_named;
use crate::analysis::bifurcation::curves::Boundary;
use crate::analysis::bifurcation::{Kind, Meeting, MeetingKind};
use crate::analysis::cycles::CycleSet;
use crate::analysis::cycles::unforced::{CycleBifurcation, CycleDiagram, LooseEnd, Reason};
use crate::analysis::economics::Fishery;
use crate::analysis::economics::cyclic::MeanCurves;
use crate::analysis::stability::Stability;
use crate::language::Model;
use crate::scenario::swept_name;
use crate::text::{capitalised, list, rounded, trimmed};

/// The most bifurcations of cycles, loose ends or meetings of curves that are put into words.
const MOST_TOLD: usize = 3;

/// `E = 41`
fn setting(model: &Model, parameter: usize, value: f64, figures: usize) -> String {
    format!("{}\u{a0}=\u{a0}{}", swept_name(model, parameter).plain(), trimmed(value, figures))
}

/// What happens at one bifurcation of a cycle, as a sentence.
pub fn change(model: &Model, parameter: usize, diagram: &CycleDiagram, bifurcation: &CycleBifurcation) -> String {
    let value = bifurcation.point.value;
    let apart = diagram.bifurcations.iter().filter_map(|other| to_tell_apart(other.point.value, value));
    let at = setting(model, parameter, value, apart.fold(CLOSE, usize::max));
    let cycle = format!("cycle of period {}", rounded(bifurcation.point.period()));

    let Some(is_stable_above) = bifurcation.stable_above else {
        return match bifurcation.kind {
            Kind::Homoclinic => format!("At {at} an unstable cycle ends in a loop through an equilibrium."),
            _ => format!("At {at} an unstable {cycle} changes ({}), and stays unstable.", kind(bifurcation.kind)),
        };
    };
    let past = format!("{} {at}", if is_stable_above { "below" } else { "above" });
    let variables = variables(model);
    let they = |singular: &str, plural: &str| match bifurcation.populations[..] {
        [only] => variables[only].noun.does(singular, plural),
        ref several => format!("{} {plural}", list(&each_named(model, several), "and")),
    };
    let is_absent = |&i: &usize| bifurcation.point.extremes.max[variables[i].index] == 0.0;
    let state = point(bifurcation.state.iter().copied());

    capitalised(&match bifurcation.kind {
        Kind::CycleFold => {
            format!("{past} the stable {cycle} is gone: it meets an unstable one there, and both vanish.")
        }
        Kind::Flip => format!("{past} the {cycle} is unstable, to swings that repeat only every second time round."),
        Kind::Torus => {
            format!("{past} the {cycle} is unstable, to swings that wax and wane with a period of their own.")
        }
        Kind::Homoclinic if bifurcation.is_at_a_fold => {
            format!(
                "{past} the cycle is gone: it slows down without end, and stalls at the equilibria that appear near {state}."
            )
        }
        Kind::Homoclinic if bifurcation.populations.is_empty() => {
            format!("{past} the cycle is gone: it grows and slows down until it runs into the saddle at {state}.")
        }
        Kind::Homoclinic => format!(
            "{past} the cycle is gone: its swings grow and slow down until {}.",
            they("touches zero", "touch zero")
        ),
        Kind::Collapse => format!("{past} the swings are so large that {}.", they("touches zero", "touch zero")),
        _ if bifurcation.populations.is_empty() => {
            format!("{past} the {cycle} is unstable, and others branch off there.")
        }
        _ if bifurcation.populations.iter().all(is_absent) => {
            let invaders: Vec<String> = bifurcation.populations.iter().map(|&i| variables[i].noun.the()).collect();
            format!("{past} {} can invade the {cycle}.", list(&invaders, "or"))
        }
        _ => format!("{past} {}, and the rest go on cycling.", they("dies out", "die out")),
    })
}

/// Where branches were given up, and why.
pub fn loose_ends(model: &Model, parameter: usize, ends: &[LooseEnd]) -> Vec<String> {
    let sentence = |end: &LooseEnd| {
        let at = setting(model, parameter, end.value, CLOSE);
        let why = match end.reason {
            Reason::Family => return format!("At {at} there is a whole family of cycles, which is not drawn."),
            Reason::NoConvergence => "its equations could not be solved any further",
            Reason::Jump => "it reaches a threshold at which the rates jump",
            Reason::Underflow => "a population falls too low to compute with",
            Reason::Budget => "the work allowed ran out",
        };
        format!("The cycle of period {} was not followed past {at}, where {why}.", rounded(end.period))
    };
    let mut sentences: Vec<String> = ends.iter().take(MOST_TOLD).map(sentence).collect();
    sentences.dedup();
    if ends.len() > MOST_TOLD {
        sentences.push("Other branches of cycles were left unfinished too.".into());
    }
    sentences
}

/// The changes of the stable cycles, and the loose ends.
pub fn diagram(model: &Model, parameter: usize, diagram: &CycleDiagram) -> Vec<String> {
    let mut told: Vec<&CycleBifurcation> =
        diagram.bifurcations.iter().filter(|change| change.stable_above.is_some()).collect();
    let count = told.len();
    // The shortest cycles are those that last over the widest ranges.
    told.sort_by(|a, b| a.point.period().total_cmp(&b.point.period()));
    told.truncate(MOST_TOLD);
    told.sort_by(|a, b| a.point.value.total_cmp(&b.point.value));

    let mut sentences: Vec<String> = told.into_iter().map(|one| change(model, parameter, diagram, one)).collect();
    if count > MOST_TOLD {
        sentences.push("The table has more changes of cycles.".into());
    }
    sentences.extend(loose_ends(model, parameter, &diagram.loose_ends));
    sentences
}

/// The cycles at one value of a parameter, by their periods and the range of the first variable that swings.
pub fn at_present(model: &Model, parameter: usize, value: f64, found: &CycleSet) -> String {
    let at = setting(model, parameter, value, CLOSE);
    if found.cycles.is_empty() {
        return format!("A branch of cycles passes {at}, but its cycle there could not be solved for.");
    }
    format!("At {at} the branches have {}.", listed(model, found))
}

/// `a stable cycle of period 24.9, with the prey between 0.366 and 8.47`
pub fn listed(model: &Model, found: &CycleSet) -> String {
    let variables = variables(model);
    let phrases = found.cycles.iter().take(MOST_TOLD).map(|cycle| {
        let what = match cycle.stability() {
            Stability::Stable => "a stable cycle",
            Stability::Unstable => "an unstable cycle",
            Stability::Marginal => "a cycle of undecided stability",
        };
        let first = variables.iter().find(|one| cycle.min[one.index] < cycle.max[one.index]).unwrap_or(&variables[0]);
        let range = between(cycle.min[first.index], cycle.max[first.index]);
        format!("{what} of period {} ({} between {range})", trimmed(cycle.period, CLOSE), first.noun.the())
    });
    let more = found.cycles.len().checked_sub(MOST_TOLD).filter(|&more| more > 0);
    list(&phrases.chain(more.map(|more| format!("{more} more"))).collect::<Vec<_>>(), "and")
}

pub fn meeting_name(kind: MeetingKind) -> &'static str {
    match kind {
        MeetingKind::Cusp => "cusp",
        MeetingKind::BogdanovTakens => "Bogdanov-Takens",
        MeetingKind::Bautin => "Bautin",
    }
}

/// What happens at a point of a map over two parameters, as a sentence.
pub fn meeting(model: &Model, parameters: [usize; 2], meeting: &Meeting) -> String {
    let [x, y] = [0, 1].map(|k| setting(model, parameters[k], meeting.at[k], CLOSE));
    let what = match meeting.kind {
        MeetingKind::Cusp => "two tipping points merge, and past it the state changes smoothly",
        MeetingKind::BogdanovTakens => "a fold meets a Hopf point, and the cycles that are born nearby are very slow",
        MeetingKind::Bautin => "cycles change from growing gently to appearing with a jump",
    };
    format!("At the {} point, {x} and {y}, {what}.", meeting_name(meeting.kind))
}

/// The points that a map marks.
pub fn meetings(model: &Model, parameters: [usize; 2], boundaries: &[Boundary]) -> Vec<String> {
    let marked = boundaries.iter().flat_map(|boundary| &boundary.meetings).filter(|point| point.borders_on_stable);
    marked.take(MOST_TOLD).map(|point| meeting(model, parameters, point)).collect()
}

/// Where more effort ends a stable cycle with a population at zero.
pub fn collapses(fishery: &Fishery, fleet: usize, curves: &MeanCurves) -> Vec<String> {
    let told = curves.collapses.iter().take(MOST_TOLD);
    told.map(|end| change(&fishery.model, fishery.fleets[fleet], &CycleDiagram::default(), end)).collect()
}

/// What the cycles along one fleet's effort yield, beside the largest steady catch if there is one.
pub fn yields(fishery: &Fishery, fleet: usize, curves: &MeanCurves, steady: Option<f64>) -> Vec<String> {
    let (model, effort) = (&fishery.model, fishery.fleets[fleet]);
    let best = curves.best.iter().map(|best| {
        let figures = steady.and_then(|steady| to_tell_apart(steady, best.catch.mean)).unwrap_or(CLOSE).clamp(CLOSE, CLOSE + 1);
        let mean = trimmed(best.catch.mean, figures);
        let at = setting(model, effort, best.effort, CLOSE);
        let swing = format!("swings between {} and {}", trimmed(best.catch.min, USUAL), trimmed(best.catch.max, USUAL));
        match steady {
            Some(steady) if best.yields_more_than(steady) => format!(
                "A cycle yields more than the best steady state: at {at} the catch averages {mean} against {}, though it {swing}.",
                trimmed(steady, figures)
            ),
            Some(_) => "No stable cycle that was found yields more on average than the best steady state.".into(),
            None => format!("The best stable cycle that was found, at {at}, has a mean catch of {mean}, which {swing}."),
        }
    });
    best.chain(collapses(fishery, fleet, curves)).chain(loose_ends(model, effort, &curves.loose_ends)).collect()
}
