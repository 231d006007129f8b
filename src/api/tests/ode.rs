use crate::api::{Scenario, SimulateOptions, simulate};
use creel_core::exchange::ode::import;

fn value(ode: &str, name: &str, t: f64) -> f64 {
    let source = import(ode).unwrap_or_else(|error| panic!("{ode}: {error}")).source;
    simulate(&Scenario::typed(source), &SimulateOptions::at(vec![t])).unwrap().values[name][0]
}

/// Each value is what XPPAUT 6.11 gives.
#[test]
fn formulas_mean_what_they_do_in_xppaut() {
    let cases = [
        ("-x^2", -4.0),
        ("2^3^2", 64.0),
        ("2^(-1)", 0.5),
        ("x>1+2", 3.0),
        ("2*x>3", 0.0),
        ("x<a^2", 1.0),
        ("x^2>3", 1.0),
        ("-x>1", -1.0),
        ("1|1+1", 2.0),
        ("2*3&1", 1.0),
        ("1|0&0", 1.0),
        ("x>1&x<3", 1.0),
        ("not(0)*3", 3.0),
        ("mod(-1,3)", 2.0),
        ("flr(-1.5)", -2.0),
        ("heav(0)", 1.0),
        ("A/b*X", 1.2),
        ("a/(b*x)", 0.3),
        ("a-(b-x)", 0.0),
        ("(-x)^2", 4.0),
        ("a/(-b)*x", -1.2),
        (".1e+01*2", 2.0),
        ("if(x)then(1)else(2)+3", 4.0),
        ("atan2(0,-1)", std::f64::consts::PI),
        ("x**3", 8.0),
        ("(x>1)*(a>4)+1", 1.0),
    ];
    for (formula, expected) in cases {
        assert_eq!(
            value(&format!("x'=0\ninit x=2\npar a=3,b=5\naux r={formula}\ndone"), "r", 1.0),
            expected,
            "{formula}"
        );
    }
}

#[test]
fn a_delay_may_be_a_formula() {
    assert!((value("x'=delay(x,1+t/2)\nx(0)=1", "x", 4.0) - 6.0).abs() < 1e-6);
    assert!((value("x'=delay(x,x)\nx(0)=1+t/2\ninit x=2", "x", 1.0) - 1.0 - 2.0 * (-0.5f64).exp()).abs() < 1e-6);
}

#[test]
fn a_history_is_zero_unless_a_start_line_gives_one() {
    for (lines, expected) in
        [("init x=1", 1.0), ("x(0)=1", 2.0), ("x(0)=3+t", 4.5), ("x(0)=3+t\ninit x=1", 2.5), ("init x=1\nx(0)=3", 6.0)]
    {
        assert!((value(&format!("x'=delay(x,2)\n{lines}"), "x", 1.0) - expected).abs() < 1e-9, "{lines}");
    }
}

#[test]
fn a_course_file_keeps_its_comments_and_loses_its_clashes() {
    let ode = "# Fish\r\n\" shown\r\np r=0.4  # fitted in May 2020\r\npar K=.5 alpha_1=1, alpha1 = 2,time # four\r\np =r*2\r\nnumber floor=3\r\n!half=k/2\r\ndN/dT=R*n*(1-N/k)\\\r\n -f(n,t)\r\nf(n,T)=n*heav(t-half)\r\naux P.E.=p\r\ninit n=.1\r\nset a {r=1}\r\n@ TOTAL=30, t0=5 xp=n\r\nd\r\nwhatever";
    let imported = import(ode).unwrap();
    insta::assert_snapshot!(imported.source + &imported.notes.join("\n"));
}

#[test]
fn what_would_change_the_result_is_refused_by_name_and_line() {
    let cases = [
        ("y(t+1)=delay(y,1)", "map"),
        ("u[1..3]'=u[j/2]", "An array is written"),
        ("u[0..99999999]'=1", "limit"),
        ("u'=shift(u,1)", "one array"),
        ("y'=ran(1)", "Noise"),
        ("table f f.tab", "Tables"),
        ("global 0 x {x=0}", "sign 0"),
        ("global 1 x {arret=1}", "arret"),
        ("global 1 x {y=1}", "neither"),
        ("global 2 x {x=1}", "form"),
        ("global 1 x", "form"),
        ("markov z 2", "markov"),
        ("u(t)=int{exp(-t)#u}", "Volterra"),
        ("0=x-1", "Algebraic"),
        ("par a=1/2", "plain number"),
        ("y'=erf(x)", "erf"),
        ("X'=2", "twice"),
        ("y'=k", "k has no value"),
        ("@ fold=x", "circle"),
        ("@ dt=-1", "backwards"),
        ("#include a.ode", "include"),
    ];
    for (line, word) in cases {
        let error = import(&format!("x'=1\n{line}\ndone")).unwrap_err();
        assert!(error.line == Some(2) && error.message.contains(word), "{line}: {error}");
    }
}

#[test]
fn maps_step_as_xppaut_steps_them() {
    let x_at = |ode: &str, t: f64| {
        let scenario = crate::api::Scenario::typed(import(ode).unwrap().source);
        crate::api::simulate(&scenario, &crate::api::SimulateOptions::at(vec![t])).unwrap().values["x"][0]
    };
    assert_eq!(x_at("x(t+1)=x+t\ninit x=1\n@ t0=5,total=4,meth=euler,dt=0.5", 9.0), 27.0);
    assert_eq!(x_at("x'=x+t\ninit x=1\n@ meth=discrete", 4.0), 7.0);
    assert_eq!(x_at("y(t+1)=y\nx'=2*x\ninit x=1", 4.0), 16.0);
    assert!(import("x'=x\n@ meth=discrete\n@ meth=euler").unwrap().source.contains("dx/dt"));
}

/// Formulas with every bracket written, and their values at x = 0.7.
fn formulas() -> impl proptest::strategy::Strategy<Value = (String, f64)> {
    use proptest::prelude::*;
    let leaf = prop_oneof![Just(("x".to_owned(), 0.7)), (1..6u8).prop_map(|k| (k.to_string(), f64::from(k)))];
    leaf.prop_recursive(4, 20, 2, |inner| {
        (0..11u8, inner.clone(), inner).prop_map(|(kind, (a, u), (b, v))| match kind {
            0 => (format!("({a})+({b})"), u + v),
            1 => (format!("({a})-({b})"), u - v),
            2 => (format!("({a})*({b})"), u * v),
            3 => (format!("({a})/(1+({b})^2)"), u / (1.0 + v * v)),
            4 => (format!("-({a})"), -u),
            5 => (format!("-({a})*({b})"), -u * v),
            6 => (format!("-({a})^2"), -u * u),
            7 => (format!("2^(-sin({a}))"), 2f64.powf(-u.sin())),
            8 => (format!("(({a})>(({b})+.0123))*({a})"), f64::from(u > v + 0.0123) * u),
            9 => (format!("heav(-({a})-.0123)-ceil(({b})+.0123)"), f64::from(-u >= 0.0123) - (v + 0.0123).ceil()),
            _ => (
                format!("if((({a})<.0123)|(({b})>2.0123))then({a})else({b})"),
                if u < 0.0123 || v > 2.0123 { u } else { v },
            ),
        })
    })
}

proptest::proptest! {
    #![proptest_config(creel_core::testing::seeded(400))]

    #[test]
    fn a_formula_keeps_its_value((formula, value) in formulas()) {
        let source = crate::api::import_ode(&format!("x'=0\ninit x=.7\naux y={formula}+0*t\n")).unwrap().source;
        let run = crate::api::simulate(&crate::api::Scenario::typed(&source), &crate::api::SimulateOptions::at(vec![0.0])).unwrap();
        proptest::prop_assert!((run.values["y"][0] - value).abs() <= 1e-9 * (1.0 + value.abs()), "{source}");
    }
}

#[test]
fn a_start_with_no_value_is_refused_on_its_own_line() {
    let error = crate::api::import_ode("y'=y\n\ny(0)=acos(t)\n@ t0=5\n").unwrap_err();
    assert!(error.line == Some(3) && error.message.contains("y(0) is undefined"), "{error}");
}

/// Each value is XPPAUT 6.11's x(1).
#[test]
fn a_file_runs_as_it_does_in_xppaut() {
    let cases = [
        ("!b=t+1\nx'=b", 1.0, "constant"),
        ("!b=x+1\nx'=b\ninit x=2", 5.0, "x = x(0)"),
        ("f=3\n!b=f+1\nx'=b", 1.0, "f = 0"),
        ("!b=c+1\n!c=2\nx'=b", 3.0, ""),
        ("x'=mod(7,-3)", 1.0, ""),
        ("x'=mod(-7,-3)", -4.0, ""),
        ("x'=mod(-6,-3)", 0.0, ""),
        ("b=3\nx'=mod(-7,b)", 2.0, ""),
        ("par b=3\nf(b)=mod(7,b)\nx'=f(-3)", 1.0, ""),
        ("x'=1\n# c \\\ninit x=2", 1.0, "a comment here too"),
        ("x'=1\n\" c \\ d\ninit x=2", 1.0, "a comment here too"),
        ("# the first line \\\ninit x=2\nx'=1", 3.0, ""),
        ("#\nx'=1+\\ junk\n2", 3.0, ""),
        ("x'=0/0", 0.0, "divides by zero"),
        ("par a=0\nx'=a/a+1", 1.0, "divides by zero"),
        ("x'=1+x*y/y\ny'=0", 1.0, "divides by zero"),
        ("par a=1\\\n b=2\nx'=a+b", 3.0, ""),
        ("par a=2;\nx'=a", 2.0, ""),
        ("par a=2 ; b=3;\ninit x=1;\nx'=a+b\n@ total=2;", 6.0, ""),
        ("x'=1\ndone now\ninit x=3", 1.0, ""),
    ];
    for (ode, expected, note) in cases {
        assert!((value(ode, "x", 1.0) - expected).abs() < 1e-9, "{ode}");
        let notes = import(ode).unwrap().notes.concat();
        assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{ode}: {notes}");
    }
}

#[test]
fn a_note_says_where_xppaut_would_differ() {
    let cases = [
        ("x'=delay(x,2)\nx(0)=1", 2.0, "no option @ delay="),
        ("x'=delay(x,2)\nx(0)=1\n@ delay = 3", 2.0, "passes over delay"),
        ("#\n# \\alpha is a rate\npar alpha=2\nx'=alpha", 2.0, "Creel reads it"),
        ("a=b+1\nb=t\nx'=a", 1.5, "further down"),
        ("f(u)=g(u)\ng(u)=u+t\n!b=f(1)\nx'=b", 1.5, "changes as f does"),
        ("init y=1;x=2\nx'=1\ny'=0", 3.0, "passes over “x=2”"),
        ("x'=1\ninit\tx=2", 3.0, "follows a tab"),
        ("x'=a\npar a= 2", 2.0, "space after its ="),
        ("x(0)=2;\nx'=1", 3.0, "ends in ;"),
        ("x'=1\nx(0)=2 # fish", 3.0, "or a comment"),
        ("x'=1\n@ total=2 # t0=1", 1.0, "even after a #"),
    ];
    for (ode, expected, note) in cases {
        assert!((value(ode, "x", 1.0) - expected).abs() < 1e-9, "{ode}");
        assert!(import(ode).unwrap().notes.concat().contains(note), "{ode}");
    }
    let plain = import("par p=2\nx'=delay(x,1)/(1+x)+mod(t,2*p)\nx(0)=1\n@ delay=1").unwrap();
    assert!(plain.notes.is_empty() && plain.source.contains("/(1 + x) + mod(t, 2*p)"), "{plain:?}");
}
