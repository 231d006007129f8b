//! Which variables a phase portrait shows, and so what form it can take.

use creel_core::language::Symbol;
use creel_core::scenario::Study;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One variable's rate against its value.
    PhaseLine,
    /// One stepped variable's next value against its present one.
    Cobweb,
    /// One variable's delayed value against its present one.
    DelayPlot,
    /// Two variables whose rates depend on nothing else, so that their vector field can be drawn.
    PhasePlane,
    /// Two variables of a larger or a delayed system, or of one that steps.
    Projection,
    /// Three variables in a box.
    PhaseSpace,
}

/// The variables on the axes: those asked for, or else the first that are not running totals.
pub fn axes(study: &Study) -> Vec<usize> {
    let model = study.model();
    let index = |name: &String| if let Some(Symbol::Variable(index)) = model.find(name) { Some(index) } else { None };
    let asked: Vec<usize> = study.scenario.axes.iter().filter_map(index).collect();
    if !asked.is_empty() {
        return asked;
    }

    let all = 0..model.variables.len();
    let mut state: Vec<usize> = all.clone().filter(|&index| !model.variables[index].running_total).collect();
    // What a rule sets gets an axis only where the model has too few variables of its own.
    while state.len() > 2 && state.last() >= Some(&model.own_variables()) {
        state.pop();
    }
    match state.len() {
        1 if study.compiled.equations().is_ok() => state,
        0 | 1 => all.take(2).collect(),
        2 | 3 => state,
        _ => state[..2].to_vec(),
    }
}

/// `None` if there is nothing to draw.
pub fn kind(study: &Study, axes: &[usize]) -> Option<Kind> {
    // The equations, if they are autonomous and the axes are their whole state.
    let equations = study.compiled.equations().ok().filter(|equations| {
        equations.size() == axes.len() && axes.iter().all(|axis| equations.variables.contains(axis))
    });
    let is_delayed = equations.map(|equations| equations.is_delayed(&study.setup));

    match (axes.len(), is_delayed) {
        (1, Some(false)) if study.model().is_stepped => Some(Kind::Cobweb),
        (1, Some(false)) => Some(Kind::PhaseLine),
        (1, Some(true)) => Some(Kind::DelayPlot),
        (2, Some(false)) if !study.model().is_stepped => Some(Kind::PhasePlane),
        (2, _) => Some(Kind::Projection),
        (3, _) => Some(Kind::PhaseSpace),
        _ => None,
    }
}
