use super::*;
use crate::solve::Options;
use crate::testing::{assert_close, seeded, typed};
use proptest::prelude::*;

/// An expression's value at t = 1, where x = 3 and has been growing at 1.
fn value(expression: &str) -> f64 {
    let source = format!(
        "answer = {expression}; x' = 1; x(0) = 2; a = 5; b = -2; E = 7; alpha_1 = 4; h = a x; f(u, v) = u - 2v; g(t) = t^2"
    );
    typed(&source).run(Options::default()).sample(&[1.0]).series[1][0]
}

#[test]
fn expressions_read_as_meant() {
    #[rustfmt::skip]
    let cases = [
        ("2x", 6.0), ("a x (1 - x/a)", 6.0), ("x(1 - x)^2", 12.0), ("(a)(b)", -10.0), ("a/b*x", -7.5), ("a x/b", -7.5),
        ("x^2 a", 45.0), ("-2^2", -4.0), ("2^3^2", 512.0), ("2**-1", 0.5), ("a - -b", 3.0), ("a*-b", 10.0),
        ("2e-1 + 2E+1", 20.2), ("2E - 1", 13.0), ("1 + .5x", 2.5), ("a·x − b × x²", 33.0), ("x⁻¹\u{a0}÷ 2", 1.0 / 6.0),
        ("α₁ + alpha1 + α_1", 12.0), ("𝑎 𝑥 + 𝛼1", 19.0), ("2 π", std::f64::consts::TAU), ("√(x + 1)", 2.0),
        ("log(exp(2)) + log10(100)", 4.0), ("mod(b, a)", 3.0), ("floor(-0.5) + sign(0) + abs(b)", 1.0),
        ("min(a, b, x) + max(0,5)", 3.0), ("if(b, 1, 2) + if(x > a, 10, 20)", 21.0), ("(b < x < a) + (a ≠ b) + (a <= b)", 2.0),
        ("sec(0)", 1.0), ("f(a, f(x, 1))", 3.0), ("g(2t)", 4.0), ("x' + x(0) + x(t)", 6.0), ("x(t - 0.25)", 2.75),
        ("a/x(t - 0.5)", 2.0), ("x(t - a)", 2.0), ("h(t - 0.5)", 12.5), ("a(t - 3)", -10.0),
        ("x(1 - x(t - 0.5))", -4.5),
    ];
    for (expression, expected) in cases {
        println!("{expression}");
        assert_close(value(expression), expected, 1e-12);
    }
}

#[test]
fn every_kind_of_line() {
    let text = "\u{feff}# A stock.\r\nharvest h: effort E, price p # landings\rassume r > q*E\ntime 1990 to 2020\nh = q E x\n\
                dx/dt = r x - h # fish, tonnes\npopulation x\ny' = h\ny(0) = 2 x(0)\nx(0) = p/2 [0, 9]\nr = -0.8 [-1, 3] # growth\nq = 1\nE = 2\np = 6";
    let study = typed(text);
    let model = study.model();
    assert_eq!((study.setup.time, &study.setup.initial[..]), ([1990.0, 2020.0], &[3.0, 6.0][..]));
    let [x, y] = &model.variables[..] else { panic!() };
    assert_eq!(
        (x.description.as_str(), x.range, x.population, x.running_total),
        ("fish, tonnes", Some([0.0, 9.0]), true, false)
    );
    assert!(y.running_total && !y.population);
    assert_eq!((model.parameters[0].value, model.parameters[0].range), (-0.8, Some([-1.0, 3.0])));
    let harvest = &model.harvests[0];
    assert_eq!(study.setup.evaluate(model, &[harvest.price.node, harvest.cost.node]), [6.0, 0.0]);
    assert_eq!(Some(harvest.effort), model.find("E"));
    assert_eq!(study.setup.evaluate(model, &model.assumptions[0].sides), [-0.8, 2.0]);
    assert_eq!(compile("x' = 1\nx(0) = 0").unwrap().time, [0.0, 100.0]);
}

#[test]
fn mistakes_get_messages_that_say_what_to_do() {
    let mut report = String::new();
    for mistake in include_str!("mistakes.txt").lines() {
        let source = mistake.replace(" ; ", "\n").replace("…", "x(0) = 1\nr = 1\nK = 2");
        let error = crate::scenario::Scenario::typed(source).study().expect_err(mistake);
        report += &format!("{mistake}\n    {error}\n");
    }
    insta::assert_snapshot!(report);
}

#[test]
fn the_summary_is_a_model() {
    assert_eq!(compile(SUMMARY).map(|model| model.variables.len()), Ok(6));
}

#[test]
fn limits() {
    let refusal = |text: String| compile(&format!("x(0) = 1\n{text}")).map(drop).map_err(|error| error.to_string());
    let nested = |depth: usize, open: &str| format!("x' = {}x{}", open.repeat(depth), ")".repeat(depth));
    assert_eq!(refusal(nested(200, "(")), Ok(()));
    assert_eq!(refusal(nested(200, "sin(1 < 1 + 2*-")), Ok(()));
    assert!(refusal(nested(201, "(")).unwrap_err().contains("200"));
    assert!(refusal(format!("x' = {}x", "x^".repeat(5000))).unwrap_err().contains("200"));
    assert_eq!(refusal(format!("x' = {}x", "x+".repeat(20_000))), Ok(()));
    assert_eq!(refusal(format!("x' = {}x", "-".repeat(20_000))), Ok(()));
    assert!(refusal("#".repeat(MAX_TEXT)).unwrap_err().contains("64 KB"));
    let variables =
        |count: usize| (1..count).map(|k| format!("x{k}' = 1\nx{k}(0) = 0\n")).collect::<String>() + "x' = 1";
    assert_eq!(refusal(variables(100)), Ok(()));
    assert!(refusal(variables(101)).unwrap_err().contains("100 variables"));
    let chain = |count: usize, line: &dyn Fn(usize, usize) -> String| {
        (1..=count).map(|k| line(k, k - 1) + "\n").collect::<String>()
    };
    assert_eq!(refusal(chain(3000, &|k, j| format!("a{j} = a{k} + 1")) + "a3000 = x\nx' = a0"), Ok(()));
    let doubling = chain(60, &|k, j| format!("f{k}(u) = f{j}(u + 1) + f{j}(2u)"));
    assert!(refusal(doubling + "f0(u) = u\nx' = f60(x)").unwrap_err().contains("too large"));
    let delaying = chain(60, &|k, j| format!("a{k} = a{j}(t - r) + a{j}(t - {k})"));
    assert!(refusal(delaying + "r = 1\na0 = x\nx' = a60").unwrap_err().contains("limit"));
    assert!(
        refusal(chain(2500, &|k, j| format!("f{k}(u) = f{j}(u)")) + "f0(u) = u\nx' = f2500(x)")
            .unwrap_err()
            .contains("nested")
    );
}

#[test]
fn names_are_set_as_mathematics() {
    let plain =
        ["alpha12", "xR", "N1", "K_max", "x_1", "Rent", "tauR", "beta", "µ"].map(|name| Name::new(name).plain());
    assert_eq!(plain, ["α₁₂", "xR", "N₁", "K_max", "x₁", "Rent", "τR", "β", "μ"]);
    assert_eq!(mathml::name(&Name::new("xR")), "<msub><mi>x</mi><mi>R</mi></msub>");
}

#[test]
fn mathml_keeps_the_brackets_that_matter() {
    let text = |expression: &str| {
        let study = typed(&format!("x' = {expression}; x(0) = 1; a = 1"));
        let markup = mathml::expression(study.model(), &study.model().variables[0].rate.expr).replace("&#x2062;", "");
        markup.split('<').filter_map(|piece| piece.split_once('>')).map(|(_, text)| text).collect::<String>()
    };
    assert_eq!(text("a - (x - 1)"), "a−(x−1)");
    assert_eq!(text("(-x)^2*(a + x)*2*3"), "(−x)2(a+x)⋅2⋅3");
    assert_eq!(text("a*-x + (x < 1)"), "a(−x)+(x&lt;1)");
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_compiles_or_points_at_a_line(pieces in prop::collection::vec(prop::sample::select(
        "x x x t t 0 1 2.5 ( ( ) ) + - * / ^ = = , : ' [ ] < ² α₁ ₁ f f( x( dx/dt min( if( \n \n # population harvest effort assume time to history e é".split(' ').collect::<Vec<_>>()
    ), 0..14), spaced: bool, head in prop::sample::select(vec!["", "x' = ", "x' = 1\n"])) {
        let text = format!("x(0) = 1\n{head}{}", pieces.join(if spaced { " " } else { "" }));
        match compile(&text) {
            Ok(model) => prop_assert!(!mathml::expression(&model, &model.variables[0].rate.expr).is_empty()),
            Err(error) => prop_assert!(error.position.line <= text.lines().count() && error.position.column >= 1),
        }
    }
}

#[test]
fn a_mistake_has_its_fixes() {
    let mistakes = [
        "x' = rx",
        "x' = 1\nevery 1 x = 0",
        "x' = 1\nat t = 3: x = 0",
        "x' = 1\nif x > 3: x = 0",
        "x' = 1\nwhen x = 3: x = 0",
        "x' = 1\nwhen 3: x = 0",
        "x' = 1\nevry 3: x = 0",
        "x' = r\nat 3: r = 0",
        "x' = 1\nat 3: n = n + 1",
        "x' = 1\nat 3: x -= 1 + r",
        "x' = R x",
        "x' = -x + 0.2 w",
        "x' = exp(w) - x\nnoise w",
        "dx = (1 - x)*dt + 0.2 x_t dW_t",
        "x' = k x # deaths",
        "y' = x",
        "x' = 0,5x",
        "x' = 1,500 - x",
        "x' = 1 000",
        "x' = 3 + r x/2 (1 - x)^2 + 1",
        "x' = (r·x)/(1 + x) r",
        "x' = r(1 - x # note",
        "x' = r x)",
        "x' = a x - bx",
        "x' = x(2t)",
        "x' = ln x",
        "\\dot{x} = r x (2.1)",
        "x' = r(t) x",
        "x' = x\nPopulation x",
        "x' = x\nmy model",
    ];
    let mended = |mistake: &str| {
        let text = format!("r = 1\nx(0) = 1\n{}{mistake}", if mistake.starts_with('y') { "x' = y\n" } else { "" });
        let fixes = super::fixes::fixes(&text);
        assert!(!fixes.is_empty() && fixes.iter().all(|fix| compile(&fix.text).is_ok()), "{mistake}: {fixes:?}");
        format!(
            "{mistake}\n{}",
            fixes.iter().map(|fix| format!("    {}: {:?}\n", fix.label, &fix.text[15..])).collect::<String>()
        )
    };
    insta::assert_snapshot!(mistakes.map(mended).concat());
}

#[test]
fn a_model_is_set_as_latex() {
    let study = crate::testing::typed(
        r"N1' = alpha_1 N1(1 - N1(t - tau)/K)^2 - f(N1)/2 - if(t >= 1, 2e-9, -cost) # 5% \input{x} & α; f(u) = 2*3*sqrt(u); N1(0) = 1; alpha_1 = 1; tau = 1; K = 2; cost = -1",
    );
    insta::assert_snapshot!(super::latex::model(study.model(), &study.setup));
}

#[test]
fn highlighting_escapes_and_marks() {
    assert_eq!(
        super::highlight::highlighted("time 0 to <b # <i>", Some((1, 12))),
        "<div class=\"faulty\"><span class=\"keyword\">time</span> <span class=\"figure\">0</span> <span class=\"keyword\">to</span> &lt;<span class=\"fault\">b</span> <span class=\"comment\"># &lt;i&gt; </span>\n</div>"
    );
}
