use super::Patterns;
use crate::language::{Symbol, compile, fixes, mathml};
use crate::solve::Options;
use crate::testing::{assert_close, seeded, typed};
use proptest::prelude::*;

/// A variable or formula at a time.
fn value(source: &str, name: &str, t: f64) -> f64 {
    let study = typed(source);
    let symbol = study.model().find(name).unwrap_or_else(|| panic!("{source} has no {name}"));
    let series = study.model().series().position(|other| other == symbol).unwrap();
    study.run(Options::default()).sample(&[t]).series[series][0]
}

const LESLIE: &str = "index a = 1 to 3; N[1](t+1) = sum(a, f[a] N[a]); N[a](t+1) = s[a-1] N[a-1] for a = 2 to 3 # fish;\
                      f[a] = 0, 1.5, 2 [0, 5]; s[a] = 0.5, 0.4 for a = 1 to 2; N[a](0) = 100; population N";

#[test]
fn a_leslie_matrix_steps_as_its_powers_do() {
    assert_close(value(LESLIE, "N[1]", 10.0), 390.49296875, 1e-12);
    assert_close(value(LESLIE, "N_total", 10.0), 642.9021875, 1e-12);

    let study = typed(LESLIE);
    let model = study.model();
    assert!(model.variables.iter().all(|variable| variable.population));
    assert!(model.parameters[..3].iter().all(|parameter| parameter.range == Some([0.0, 5.0])));
    let [fish, births, survival] = &model.families[..] else { panic!() };
    assert_eq!((fish.description.as_str(), fish.first, fish.total), ("fish", 1, Some(0)));
    assert_eq!(fish.members, [0, 1, 2].map(Symbol::Variable));
    assert_eq!((births.total, survival.members.len()), (None, 2));
}

#[test]
fn a_chain_of_patches_is_poisson_in_every_notation() {
    for left in ["dx[i]/dt", "x[i]'", "x'[i]", "d/dt x[i]", "d x[i](t)/dt", "ẋ[i]", "\\frac{dx[i]}{dt}", "1 x[i]'"] {
        let source = format!("index i = 0 to 9; x0' = -x0; {left} = x[i-1] - x[i] for i = 1 to 9; x[i](0) = (i == 0)");
        assert_close(value(&source, "x4", 4.0), 4f64.powi(4) / 24.0 * (-4f64).exp(), 1e-5);
    }
}

#[test]
fn expressions_with_classes_read_as_meant() {
    #[rustfmt::skip]
    let cases = [
        ("sum(a, a)", 6.0), ("sum(a, 2 a x a)", 84.0), ("sum(k, x k)", 9.0), ("sum(a, w[a] (a - 1))", 80.0),
        ("sum(a, sum(k, a k))", 18.0), ("sum(a, a + sum(a, a))", 24.0), ("sum(a = 2 to 3, w[a])", 50.0),
        ("sum(a, x sum(k = 1 to a - 1, w[k]))", 120.0), ("sum(a, a w[mod(a, 3) + 1])", 110.0),
        ("sum(a, w[max(a - 1, 1)])", 40.0), ("x [w[1] + 1]", 33.0), ("w2 - w[2]^2/w[1]", -20.0), ("2^sum(k, -k)", 0.125),
        ("sum(a, y[a]' + dy[a]/dt + y[a](0))", 18.0), ("sum(a, y[a](t - 1))", 6.0), ("f(2) + g[2](5)", 14.0),
        ("v1[2] + v1_3", 5.0), ("sum(a, a > 1)", 2.0), ("w", 7.0),
    ];
    for (expression, expected) in cases {
        let source = format!(
            "index a = 1 to 3; index k = 0 to 2; answer = {expression}; x' = 1; x(0) = 2; w[a] = 10,; 20, # weight; 30;\
             y[a]' = a; y[a](0) = 1, 2, 3; f(a) = a^2; g[a](u) = a u; v1[a] = a; for a = 1 to 3; w = 7"
        );
        println!("{expression}");
        assert_close(value(&source, "answer", 1.0), expected, 1e-9);
    }
}

#[test]
fn other_lines_are_repeated_too() {
    let study = typed(
        "index i = 1 to 3; x[i]' = -E[i] x[i](t - 1); x[i](0) = 1 [0, 2]; history x[i] = i for i = 2 to 3; E[i] = 0.1;\
         harvest E[i] x[i]: effort E[i], price i for i = 1 to 2; assume E[i] < 1; population x[i] for i = 2 to 3",
    );
    let model = study.model();
    assert_eq!(
        study.setup.evaluate(model, &model.harvests.iter().map(|h| h.price.node).collect::<Vec<_>>()),
        [1.0, 2.0]
    );
    assert_eq!(model.assumptions.len(), 3);
    for (variable, is_later) in model.variables.iter().zip([false, true, true]) {
        assert_eq!((variable.population, variable.history.is_some()), (is_later, is_later));
    }
}

#[test]
fn one_event_sets_every_class_at_once() {
    let ageing = "index a = 1 to 3; N[a]' = -N[a]; N[a](0) = 1, 2, 4; every 1: N[1] = sum(a, N[a]), N[a] = N[a-1] for a = 2 to 3";
    assert_close(value(ageing, "N3", 1.0), 2.0 / std::f64::consts::E, 1e-6);
    assert_close(value(ageing, "N1", 1.0), 7.0 / std::f64::consts::E, 1e-6);
    assert_close(value("index i = 1 to 2; x[i]' = i; x[i](0) = 0; when x[i] > 3: x[i] = 0", "x_total", 2.0), 3.0, 1e-6);
}

#[test]
fn each_class_has_its_own_noise() {
    let source = "index i = 1 to 3; x[i](t+1) = w[i] + v; x[i](0) = 0; noise w[i], v";
    let [first, second, third, total] = ["x1", "x2", "x3", "x_total"].map(|name| value(source, name, 1.0));
    assert!(first != second && second != third);
    assert_close(total, first + second + third, 1e-14);
}

#[test]
fn the_new_words_stay_free_in_a_text_with_no_index() {
    let source = "index x' = sum [for]; index = 2; sum = 3; for = 4; x(0) = 0";
    assert_close(value(source, "x", 1.0), 6.0, 1e-9);
    assert_close(value("index ẋ = 1; index = 2; x(0) = 0", "x", 1.0), 0.5, 1e-9);
    assert_close(value("index a = 1 to 2; x[t+1] = x[t] + sum(a, a); x[0] = 1", "x", 2.0), 7.0, 0.0);
}

#[test]
fn mistakes_are_refused_by_name_and_number() {
    let mut report = String::new();
    for mistake in include_str!("mistakes.txt").lines() {
        let source = mistake.replace(" ; ", "\n").replace('…', "index a = 1 to 3\nN[a](0) = 1");
        let error = crate::scenario::Scenario::typed(source).study().expect_err(mistake);
        report += &format!("{mistake}\n    {error}\n");
    }
    insta::assert_snapshot!(report);
}

#[test]
fn a_missing_value_can_be_added_in_one_click() {
    let offered = fixes::fixes("index a = 1 to 3\nN[a](t+1) = r N[a] + s\nN[a](0) = 1\n");
    assert!(offered.iter().any(|fix| compile(&fix.text).is_ok()));
}

#[test]
fn every_patch_can_reach_every_other() {
    let source =
        "index i = 1 to 100; index j = 1 to 100; x[i]' = sum(j, exp(-abs(i - j)/L) x[j]) - x[i]; x[i](0) = 1; L = 2";
    assert_eq!(compile(source).map(|model| model.variables.len()), Ok(100));
}

#[test]
fn a_pattern_is_typeset_as_it_was_typed() {
    let study = typed(LESLIE);
    let model = study.model();
    let patterns = Patterns::of(&study.compiled.source, model);
    let text = |variable: usize| {
        let pattern = patterns.at(model.variables[variable].rate.position).unwrap();
        let markup = mathml::expression(model, &pattern.right);
        let pieces = markup.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
        (pieces.collect::<String>().replace("&#x2062;", " "), pattern.over.as_ref().map(|span| span.first))
    };
    assert_eq!(text(0), ("∑a=13fa Na".into(), None));
    assert_eq!(text(2), ("sa−1 Na−1".into(), Some(2)));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_text_with_classes_panics(pieces in prop::collection::vec(prop::sample::select(&[
        "N", "[a]", "[1]", "[", "]", "(", ")", "sum(a,", "sum(a = 1 to", "a", " for a = 1 to 2", " for ", "=", ",", ":",
        "1", "\n", "'", "-", "(t+1)", "(0)", "population ", "harvest ", "dN", "/dt", " ", "[0, 1]",
    ][..]), 0..14)) {
        let text = format!("index a = 1 to 2\nN[a](0) = 1\nN[a]' = 1{}", pieces.concat());
        if let Ok(model) = compile(&text) {
            Patterns::of(&text, &model);
            prop_assert!(!model.families.is_empty());
        }
    }
}
