//! Grids and elasticities, held to closed forms.

use super::Quantity;
use super::grid::{Cell, Shown};
use super::sensitivity::{Basis, sensitivity};
use crate::report::explore as words;
use crate::scenario::{GridAxis, Setting};
use crate::task::finish;
use crate::testing::{assert_close, linked, typed};

/// The cells along one setting.
fn row(link: &str, name: &str, values: &[f64], shown: Shown) -> Vec<Cell> {
    let study = linked(link);
    let side = GridAxis { setting: Setting::find(study.model(), name).unwrap(), values: values.to_vec() };
    let same = GridAxis { setting: Setting::Parameter(0), values: vec![study.setup.parameters[0]] };
    finish(study.cells(&[side, same], shown, &(0..values.len()).collect::<Vec<_>>()))
}

fn named(link: &str, name: &str, values: &[f64], shown: Shown) -> Vec<String> {
    let name_of = |cell| {
        if let Cell::Kind(behaviour, state) = cell {
            words::cell(linked(link).model(), shown, behaviour, &state)
        } else {
            String::new()
        }
    };
    row(link, name, values, shown).into_iter().map(name_of).collect()
}

#[test]
fn outcomes_change_at_the_bifurcations() {
    let outcomes = |link: &str, name: &str, values: &[f64]| named(link, name, values, Shown::Outcome);
    assert_eq!(
        outcomes("model=rosenzweig-macarthur", "K", &[2.6, 2.7, 9.3, 9.4]),
        ["steady, prey only", "steady, all present", "steady, all present", "cycling, all present"]
    );
    assert_eq!(outcomes("model=delayed-both", "tau", &[17.5, 17.7]), ["steady, all present", "cycling, all present"]);
    assert_eq!(outcomes("model=allee", "E", &[39.0, 41.0]), ["bistable", "no stock"]);
    assert_eq!(outcomes("model=quota", "h", &[24.0, 25.1, 30.0]), ["bistable", "no stock", "no stock"]);
    assert_eq!(outcomes("model=seasonal", "E", &[50.0, 290.0]), ["cycling, stock present", "no stock"]);
}

#[test]
fn basins_meet_at_the_unstable_equilibrium() {
    assert_eq!(named("model=allee&p.E=0", "x(0)", &[19.9, 20.1], Shown::Basin), ["to 0", "to 100"]);
    assert_eq!(named("model=quota", "x(0)", &[19.9, 20.1], Shown::Basin), ["held at zero", "to 80"]);
}

#[test]
fn a_map_of_rent_has_the_gordon_schaefer_parabola() {
    for (cell, effort) in
        row("model=schaefer&time=0,200", "E", &[2e4, 1e5], Shown::Level(Quantity::Rent)).into_iter().zip([2e4, 1e5])
    {
        let Cell::Level(rent) = cell else { panic!() };
        assert_close(rent, effort * (2250.0 * (1.0 - effort / 1.6e5) - 500.0), 1e-5);
    }
}

#[test]
fn elasticities_have_their_closed_forms() {
    let study = linked("model=schaefer");
    let found = finish(sensitivity(study.model(), &study.setup, Quantity::Catch));
    let of = |index: usize| found.ranked.iter().find(|(parameter, _)| *parameter == index).unwrap().1;
    assert_eq!((found.basis, found.ranked[0].0, of(4)), (Basis::Equilibrium, 1, 0.0));
    [(0, 1.0 / 3.0), (1, 1.0), (3, 2.0 / 3.0)]
        .into_iter()
        .for_each(|(index, exact)| assert_close(of(index), exact, 1e-6));
    // Over Volterra's cycle the prey's mean is (d + qE)/(eb).
    let study = linked("model=lotka-volterra");
    let found = finish(sensitivity(study.model(), &study.setup, Quantity::Series(0)));
    assert_eq!(found.basis, Basis::CycleMean);
    assert_close(found.ranked[0].1, -1.0, 1e-2);
}

#[test]
fn a_population_that_crashes_and_recovers_is_not_dropped_from_a_map() {
    // x = exp(t² − 16t) falls to 1e-28, and is 1 again at the end. y is its logarithm, plus 100.
    let study = typed("x' = (2*s - a)*x; s' = 1; a = 16; x(0) = 1; s(0) = 0; y = ln(x) + 100; time 0 to 16");
    let mean = |series: usize, a: f64| {
        let side = || GridAxis { setting: Setting::Parameter(0), values: vec![a] };
        let cells = finish(study.cells(&[side(), side()], Shown::Level(Quantity::Series(series)), &[0]));
        let [Cell::Level(mean)] = cells[..] else { panic!("{cells:?}") };
        mean
    };
    // The mean of t² over the last fifth is (16³ − 12.8³)/9.6.
    assert_close(mean(2, 16.0), 100.0 + 208.21333 - 16.0 * 14.4, 1e-4);
    assert_close(mean(2, 40.0), 100.0 + 208.21333 - 40.0 * 14.4, 1e-4);
    assert!(mean(0, 16.0) > 0.01);
}
