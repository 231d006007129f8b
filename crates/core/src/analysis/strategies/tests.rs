use super::*;
use crate::library::MODELS;
use crate::report;
use crate::scenario::Study;
use crate::task::finish;
use crate::testing::{assert_close, linked, typed};

const SCHAEFER: &str = "x' = 0.5 x (1 - x/100) - q E x; population x; x(0) = 100; q = 0.01; E = 10 [0, 60]; harvest q E x: effort E, price 5, cost 1; time 0 to 20";

fn yields(study: &Study) -> Yields {
    finish(study.yields(study.managed_fleet().unwrap())).unwrap()
}

/// Yields that suit any model well enough to write its rules.
fn rough_yields() -> Yields {
    let best = Lasting { effort: 1.0, stock: 50.0, catch: 5.0, rent: 1.0 };
    Yields { points: vec![Lasting { stock: 100.0, ..Lasting::default() }], best, open_access: 2.0 }
}

fn with_rules(mut study: Study, yields: &Yields, is_surveyed: bool) -> Study {
    for kind in Usual::ALL {
        study = study.with_usual_rule(yields, kind, is_surveyed).and_then(|scenario| scenario.study()).unwrap();
    }
    study
}

fn play(study: &Study, years: usize, decisions: &[f64]) -> Game {
    let scenario = study.scenario.clone().with(|scenario| {
        scenario.game = Some(years);
        scenario.decisions = decisions.to_vec();
    });
    let study = scenario.study().unwrap();
    finish(study.game(study.game_terms().unwrap())).unwrap()
}

#[test]
fn the_long_run_has_schaefers_msy_and_open_access() {
    let found = yields(&typed(SCHAEFER));
    assert_close(found.best.catch, 12.5, 1e-5);
    assert_close(found.best.effort, 25.0, 1e-3);
    assert_close(found.open_access, 40.0, 1e-4);
}

#[test]
fn the_usual_rules_are_written_with_sliders_at_msy() {
    let study = typed(SCHAEFER);
    let found = yields(&study);
    let study = with_rules(with_rules(study, &found, false), &found, true);
    insta::assert_snapshot!(study.compiled.source);
    for rule in 0..study.model().rules.len() {
        assert_close(study.response(rule, &[50.0]).unwrap()[0][1], 12.5, 1e-9);
    }
}

#[test]
fn a_quota_is_met_whatever_the_form_of_the_catch() {
    let catches = [
        "q E x + 1",
        "x (1 - exp(-q E))",
        "q E x/(1 + 0.01 E)",
        "q E^0.8 x^0.6",
        "q E x + q E y",
        "E",
        "min(x, q E x)",
    ];
    for catch in catches {
        let study = typed(&format!(
            "x' = x (1 - x/100) - h; y' = -y; x(0) = 50; y(0) = 3; h = {catch}; q = 0.02; E = 10 [0, 200]; harvest h: effort E"
        ));
        let study = study.with_usual_rule(&rough_yields(), Usual::Quota, false).and_then(|new| new.study()).unwrap();
        let points = study.response(0, &[0.0, 40.0, 90.0]).unwrap();
        assert!(points[0][1].is_finite(), "{}", study.compiled.source);
        points[1..].iter().for_each(|point| assert_close(point[1], 5.0, 1e-9));
    }

    let study = typed("x' = x - h; x(0) = 1; h = E x exp(-E); E = 1; harvest h: effort E");
    let refusal = study.with_usual_rule(&rough_yields(), Usual::Quota, false).unwrap_err();
    assert!(refusal.message.contains("cannot be solved for E"), "{refusal}");
}

#[test]
fn every_built_in_fishery_takes_the_usual_rules_or_says_why_not() {
    for builtin in MODELS {
        let study = linked(&format!("model={}", builtin.id));
        for (kind, is_surveyed) in [(Usual::Escapement, true), (Usual::Ramp, false)] {
            if let Ok(scenario) = study.with_usual_rule(&rough_yields(), kind, is_surveyed) {
                scenario.study().unwrap();
            } else {
                let why = study.with_usual_rule(&rough_yields(), kind, is_surveyed).unwrap_err();
                assert_eq!(why.line, None, "{}: {why}", builtin.id);
            }
        }
    }
}

#[test]
fn the_stock_of_many_classes_is_their_sum_and_no_other_formula() {
    let stock = |formula: &str| {
        let study = typed(&format!(
            "a' = -E a; b' = -E b; c' = -E c; a(0) = 1; b(0) = 1; c(0) = 1; E = 1; B = {formula}; harvest E (a + b + c): effort E"
        ));
        study.model().name(study.stock()).spelling.clone()
    };
    assert_eq!([stock("a + 2 b + 3 c"), stock("a b c")], ["B", "a"]);
}

#[test]
fn a_decision_changes_no_earlier_year_and_a_copied_rule_ties() {
    let study = typed(&(SCHAEFER.replace("- q E x;", "- q E x + 0.2 x w; noise w;") + "; rule steady: E = 20"));
    let [early, whole] = [&[20.0, 20.0][..], &[20.0; 4]].map(|decisions| play(&study, 4, decisions));
    assert!(early.rivals.is_empty());
    assert_eq!(early.own.catch, whole.own.catch[..2]);
    assert_eq!(early.surveys, whole.surveys[..3]);
    assert_ne!(whole.surveys, whole.own.stock);
    assert_close(whole.own.present_value, whole.rivals[0].1.present_value, 1e-9);
}

#[test]
fn a_player_catches_no_more_than_there_is() {
    let study = typed("x(t+1) = x - h; population x; x(0) = 10; h = 0 [0, 8]; harvest h: effort h");
    assert_eq!(play(&study, 3, &[8.0; 3]).own.catch, [8.0, 2.0, 0.0]);
}

#[test]
fn sentences() {
    let study = typed(
        "N(t+1) = S exp(1.5 (1 - S/100) + 0.6 w) # salmon; noise w; population N; S = N - u N; N(0) = 100; u = 0.5 [0, 1]; harvest u N: effort u; time 0 to 15",
    );
    let study = with_rules(study.clone(), &yields(&study), false);
    let compare = |cases: &[Case]| {
        let mut parts = finish(study.strategies(&study.terms(40, true), cases, &(0..16).collect::<Vec<_>>())).unwrap();
        let mut all = parts.remove(0);
        parts.iter().for_each(|part| all.join(part));
        all
    };
    let found = compare(&study.cases());
    let mut lines =
        vec![report::strategies::comparison(&study, &found), report::strategies::key(study.model(), &found)];
    lines
        .extend(found.outcomes.iter().map(|one| report::strategies::row(study.model(), &found.terms, one).join(" | ")));
    lines.push(report::strategies::sweep(&study, &compare(&study.sweep(study.rule_sliders()[1]))));

    let stock = report::noun::Noun::of(study.model(), study.stock());
    let over = play(&study, 3, &[0.5, 0.2, 0.9]);
    lines.extend([&[][..], &[0.5]].map(|decisions| report::game::news(&stock, &play(&study, 3, decisions))));
    lines.extend([report::game::verdict(study.model(), &stock, &over), report::game::key(study.model(), &over)]);
    insta::assert_snapshot!(lines.join("\n"));
}
