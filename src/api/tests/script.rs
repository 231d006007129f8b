//! `scripts/crosscheck` runs these scripts in the real programs.

use crate::api::{self, Language, Scenario, SimulateOptions};
use creel_core::library::MODELS;

#[test]
fn a_fraction_is_exported_as_a_parameter_of_its_own_name() {
    let scenario = Scenario::typed("x' = -r x\nx(0) = 1\nr = 1/4");
    let script = api::export_code(&scenario, Language::Xpp).unwrap();
    assert!(script.contains("par r=0.25") && !script.contains("!r"), "{script}");
}

#[test]
fn names_that_clash_and_markup_in_comments_are_made_safe() {
    let source = "# \"\"\"; system('x') $a$ [1..2]\\\nx' = lambda x - gamma E e - f(x) # it's \"x\"\r\nf(in) = if(in < 1, in^2, -1)\npopulation x\nx(0) = 1\nlambda = 1\ngamma = 0.1\nE = 2\ne = 3\ntime 0 to 5";
    insta::assert_snapshot!(
        Language::ALL
            .map(|(language, ..)| api::export_code(&Scenario::typed(source), language).unwrap())
            .join("\n----\n")
    );
}

#[test]
fn every_model_comes_back_from_xppauts_language() {
    for model in MODELS {
        let scenario = Scenario::builtin(model.id);
        let back =
            Scenario::typed(api::import_ode(&api::export_code(&scenario, Language::Xpp).unwrap()).unwrap().source);
        let options = SimulateOptions::at(vec![
            scenario.study().map(|study| study.setup.time[0] + study.setup.span() / 8.0).unwrap(),
        ]);
        let [ours, theirs] = [&scenario, &back].map(|scenario| api::simulate(scenario, &options).unwrap().values);
        let first = &scenario.study().unwrap().model().variables[0].name.spelling.clone();
        creel_core::testing::assert_close(theirs[first][0], ours[first][0], 1e-5);
    }
}

#[test]
fn a_delay_is_refused_where_it_cannot_be_solved() {
    assert!(
        api::export_code(&Scenario::builtin("hutchinson"), Language::Octave)
            .unwrap_err()
            .message
            .contains("no solver for delay")
    );
    assert!(api::export_code(&api::scenario("model=hutchinson&p.tau=0").unwrap(), Language::Octave).is_ok());
}

#[test]
fn a_varying_delay_is_exported_only_if_it_stays_clear_of_zero() {
    let export = |delay: &str, language| {
        api::export_code(&Scenario::typed(format!("x' = -x(t - ({delay}))/9\nx(0) = 1\ntime 0 to 20")), language)
    };
    assert!(export("3 + sin(t)", Language::Python).unwrap().contains("min(t + 1, 20)"));
    assert!(export("3 + sin(t)", Language::Xpp).unwrap().contains("@ delay=8"));
    for language in [Language::Python, Language::R, Language::Xpp] {
        for delay in ["1 - t/2", "t/2", "max(0, sin(t))"] {
            assert!(export(delay, language).unwrap_err().message.contains("close to zero"), "{delay}");
        }
    }
}

#[test]
fn a_delay_of_zero_is_written_as_none() {
    let source = "x' = x(1 - crowd(t - tau))\ncrowd = x/10\ntau = 0\nx(0) = 1";
    for (language, ..) in Language::ALL {
        let script = api::export_code(&Scenario::typed(source), language).unwrap();
        assert!(script.contains("(x/10)") && !script.contains("past("), "{script}");
    }
}

#[test]
fn a_run_that_slides_is_refused_where_the_solver_would_hang() {
    let scenario = Scenario::typed("x' = x(1 - x/100) - if(x > 60, 40, 0)\nx(0) = 80");
    let refusals = Language::ALL.map(|(language, ..)| {
        api::export_code(&scenario, language).is_err_and(|error| error.message.contains("rests on a switch"))
    });
    assert_eq!(refusals, [true, true, true, false]);
}
