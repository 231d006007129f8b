use crate::api::*;
use creel_core::testing::assert_close;

fn typed(source: &str) -> Scenario {
    Scenario::typed(source.replace(';', "\n"))
}

fn under(source: &str, rule: &str) -> Scenario {
    typed(source).with(|scenario| scenario.rule = Some(rule.into()))
}

fn values(scenario: &Scenario, name: &str, times: &[f64]) -> Vec<f64> {
    simulate(scenario, &SimulateOptions::at(times.to_vec())).unwrap().values[name].clone()
}

#[track_caller]
fn assert_all_close(got: &[f64], want: &[f64]) {
    assert_eq!(got.len(), want.len());
    got.iter().zip(want).for_each(|(&got, &want)| assert_close(got, want, 1e-6));
}

fn options(runs: usize, discount: f64, below: &[(&str, f64)]) -> StrategyOptions {
    let below = below.iter().map(|&(name, level)| (name.to_owned(), level)).collect();
    StrategyOptions { runs: Some(runs), discount: Some(discount), below, seed: None }
}

const HALF: &str = "x' = -E; x(0) = 8; E = 0; rule half the stock: E = x/2";

#[test]
fn a_rule_is_decided_once_a_year_and_held() {
    let scenario = under(HALF, "half the stock");
    assert_all_close(&values(&scenario, "x", &[0.5, 1.0, 2.5]), &[6.0, 4.0, 1.5]);
    assert_all_close(&values(&scenario, "E", &[0.0, 1.0, 2.5]), &[4.0, 2.0, 1.0]);
    assert!(simulate(&scenario, &SimulateOptions::at(vec![3.0])).unwrap().events.is_empty());
    assert_eq!(values(&typed(HALF), "x", &[2.0]), [8.0]);

    let later = scenario.with(|scenario| scenario.time = Some([10.25, 20.0]));
    assert_all_close(&values(&later, "x", &[11.75]), &[3.0]);
    assert_eq!(scenario_of(&later), later);
}

fn scenario_of(original: &Scenario) -> Scenario {
    scenario(&link(original).unwrap()).unwrap()
}

#[test]
fn a_delayed_formula_reads_the_decision_of_its_own_time() {
    let source = "x(t+1) = h(t - 1); x(0) = 0; h = u + 0 x; u = 7; rule count: u = t + 1";
    assert_eq!(values(&under(source, "count"), "x", &[1.0, 2.0, 3.0]), [7.0, 1.0, 2.0]);
}

#[test]
fn a_rule_sets_several_parameters_after_the_events_and_starts_from_the_sliders() {
    let source = "x' = 0; x(0) = a; a = 1/2; b = 3; every 1: x = x + b; rule two: a = x, b = 2 b";
    let scenario = under(source, "two").with(|scenario| scenario.parameters = [("b".into(), 1.0)].into());
    assert_eq!(values(&scenario, "x", &[0.0, 1.0, 2.0]), [0.5, 2.5, 6.5]);
    assert_eq!(values(&scenario, "a", &[2.0]), [6.5]);
}

#[test]
fn rule_is_still_a_name_and_a_rule_may_have_any_words() {
    assert_eq!(values(&typed("x' = rule; x(0) = 0; rule = 1"), "x", &[0.0]), [0.0]);
    for name in ["40-10", "F0.1", "Clark's rule", "wait and see", "catch with time", "20% a year"] {
        assert_all_close(
            &values(&under(&format!("x' = -E; x(0) = 8; E = 0; rule {name}: E = 1"), name), "x", &[1.0]),
            &[7.0],
        );
    }
}

#[test]
fn slips_are_named() {
    let lines = [
        "rule a E = 1",
        "rule: E = 1",
        "rule a: x = 1",
        "rule a: h = 1",
        "rule a: F = 1",
        "rule a: E = 1, E = 2",
        "rule a:",
        "rule a: E = 1; rule a: E = 2",
        "rules a: E = 1",
    ];
    let refusal = |scenario: Scenario| simulate(&scenario, &SimulateOptions::default()).unwrap_err().to_string();
    let mut messages = lines
        .map(|line| format!("{line}\n  {}", refusal(typed(&format!("x' = -h; x(0) = 8; E = 0; h = E x; {line}")))))
        .to_vec();
    messages.push(refusal(under(HALF, "third")));
    for source in [HALF, "x' = 0; x(0) = 1", "x' = -E; x(0) = 0; E = 0; harvest E: effort E; rule a: E = 1/x"] {
        messages.push(strategies(&typed(source), &StrategyOptions::default()).unwrap_err().to_string());
    }
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn three_rules_on_a_stepped_stock() {
    let source = "x(t+1) = x + 0.5 x (1 - x/100) - h; population x; x(0) = 90; h = u x; u = 0.1; harvest h: effort u, price 2, cost 10; time 0 to 20; \
                  rule steady: u = 0.2; rule escapement: u = max(0, 1 - 50/x); rule greedy: u = 0.7";
    let found = strategies(&typed(source), &options(10, 0.05, &[("x", 20.0)])).unwrap();
    let figures =
        |one: &Strategy| [one.mean_catch, one.catch_variation, one.present_value, one.final_stock["x"], one.risk];
    assert_all_close(
        &figures(&found[0]),
        &[12.773518834587586, 0.025250371086700422, 316.32829197621413, 60.01324524186982, 0.0],
    );
    assert_all_close(
        &figures(&found[1]),
        &[12.874603466465762, 0.2030299970233535, 325.7970476125805, 61.80339887498948, 0.0],
    );
    assert_all_close(
        &figures(&found[2]),
        &[7.0007035440068694, 0.8155375464588674, 163.15747065700742, 0.2192045606383878, 1.0],
    );
}

#[test]
fn a_flow_and_a_pulse_have_their_closed_forms() {
    let flow = "x' = -E x; x(0) = 1; E = 0; harvest E x: effort E, price 3; time 0 to 4.5; rule a: E = 0.5";
    let found = &strategies(&typed(flow), &options(3, 0.1, &[("x", 0.11)])).unwrap()[0];
    let want = [(1.0 - (-2f64).exp()) / 4.0, 0.5f64.exp() - 1.0, 1.5 / 0.6 * (1.0 - (-2.7f64).exp()), 1.0];
    assert_all_close(&[found.mean_catch, found.catch_variation, found.present_value, found.risk], &want);

    let pulse = "x' = 0; x(0) = 8; u = 0; every 1: x = x - u x; harvest u x: effort u; time 0 to 3; rule a: u = 0.5";
    let found = &strategies(&typed(pulse), &options(3, 0.0, &[])).unwrap()[0];
    assert_all_close(&[found.mean_catch, found.present_value, found.final_stock["x"]], &[7.0 / 3.0, 7.0, 1.0]);
}

#[test]
fn rules_meet_the_same_draws_and_a_survey_is_lognormal() {
    let source = "x(t+1) = exp(0.3 w); x(0) = 1; noise w, v; u = 0; harvest u: effort u; time 0 to 10; \
                  rule blind: u = 1; rule survey: u = exp(0.5 v)";
    let found = strategies(&typed(source), &options(300, 0.0, &[("x", 0.6)])).unwrap();
    assert_eq!((&found[0].final_stock, found[0].risk), (&found[1].final_stock, found[1].risk));
    // Three standard errors of each.
    assert_close(found[1].mean_catch, 0.125f64.exp(), 0.03);
    assert_close(found[0].risk, 1.0 - 0.9557f64.powi(10), 0.23);
}

#[test]
fn equilibria_use_the_slider_and_say_so() {
    let scenario =
        under("x' = 1 - E x; x(0) = 1; E = 2; rule a: E = x", "a").with(|scenario| scenario.hide = vec!["E".into()]);
    let found = equilibria(&scenario).unwrap();
    assert_close(found.points[0].state["x"], 0.5, 1e-12);
    assert!(found.notes.concat().contains("slider's value of E"));
}

#[test]
fn a_script_carries_the_rule() {
    let scenario = under(HALF, "half the stock").with(|scenario| scenario.time = Some([10.5, 14.0]));
    let scripts = [Language::Python, Language::Xpp].map(|language| export_code(&scenario, language).unwrap());
    insta::assert_snapshot!(scripts.join("\n"));
}

#[test]
fn a_script_of_classes_reads_what_the_rule_sets() {
    let source = "index i = 1 to 3; dx[i]/dt = i - E q[i] x[i]; x[i](0) = 1; q[i] = 1, 2, 3; E = 5; time 0 to 3; \
                  rule all: E = x[1]/2; rule one: q[2] = x[1]/2";
    let script = export_code(&under(source, "all"), Language::Python).unwrap();
    assert!(script.contains("i - E*q[i - 1]*x[i - 1]") && script.contains("E = state[3]"), "{script}");
    assert!(export_code(&under(source, "one"), Language::Python).unwrap_err().message.contains("one value of a list"));
}
