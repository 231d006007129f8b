//! Equations as papers, LaTeX sources and R scripts write them.

use super::fixes::fixes;
use super::*;
use crate::library::MODELS;
use crate::scenario::{Scenario, Study};
use crate::solve::Options;
use crate::testing::{assert_close, linked, seeded};
use proptest::prelude::*;

fn study(text: &str) -> Study {
    Scenario::typed(text).study().unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// Every series at this time.
fn state(study: &Study, t: f64) -> Vec<f64> {
    study.run(Options::default()).sample(&[t]).series.iter().map(|series| series[0]).collect()
}

fn first_fix(text: &str) -> String {
    fixes(text).into_iter().next().unwrap_or_else(|| panic!("{text}\n{:?}", compile(text).err())).text
}

#[test]
fn the_logistic_equation_in_every_notation() {
    let with_values = [
        r"\frac{dx}{dt} = r x \left(1 - \frac{x}{K}\right) \tag{1a} \label{eq:one}",
        r"$\dot{x} = r \cdot x (1 - x/K)$ (3)",
        r"\[ \dot x(t) = r\,x(t)\Big[1-\dfrac xK\Big]. \]",
        r"$$\frac{\mathrm{d}\,x}{\mathrm{d}\,t} = r \times x \left\{ 1 - \frac{x}{K} \right\} \quad (2.1)$$",
        r"\frac{d}{dt} x = r x - \frac{r}{K} x^{2} % growth",
        r"\frac1x \frac{dx}{dt} = r - \frac{r x}{K},",
        r"x^{\prime} = r \sqrt[3]{x^3} \left(1 - \left|\frac{x}{K}\right|\right)",
        "\\begin{equation}\\left\\{\\begin{array}{l}\n\\frac{d x}{d t} &= r x \\\\[2pt]\n&\\quad - \\frac{r x^2}\n{K}\n\\end{array}\\right.\\end{equation}",
        "\\begin{cases} \\dot{x} = r x\n\\left(1 - x/K\\right) \\end{cases}",
        r"\dot{x} = \begin{cases} 0, & \text{if } x > K \\ 1 & t = -1 \\ r x (1 - x/K), & \text{otherwise.} \end{cases}",
        "x' =\n\\begin{cases} r x (1 - x/K^*) & x > 0 \\\\ 0 & \\text{else} \\\\ \\end{cases}\n$K^{*} = K$",
        r"\frac{{d{x}}}{{dt}} = r{x}\left( {1 - \frac{x}{K}} \right), \quad t \ge 0",
        r"\frac{{\rm d}x}{{\rm d}t} = r x (1 - x/K) \qquad \text{(logistic growth)}",
        r"\frac{\partial x}{x\,\partial t} = r (1 - x/K)",
        "∂x/∂t = r x (1 - x/K) …… (1)",
        "dx/(xdt) = r (1 - x/K), (A.1)",
        "dx/dt = a b x (1 - x/K)\nwhere a = 2 and b = 1/2.",
        "dx/dt = r x [1 - x/K]",
        "dx/dt = r {x [1 - (x/K)]}",
        "ẋ = r x (1 - x/K)",
        "x\u{307} = r x (1 - x/K)",
        "(1/x) dx/dt = r (1 - x/K)",
        "1/x dx/dt = r (1 - x/K)",
        "x'/x = r (1 - x/K)",
        "K x' + r x^2 = r K x",
        "-dx/dt = r x (x/K - 1)",
        "d/dt (x) = r x (1 - x/K);",
        "dx/dt = r x\n- r x^2/K",
        "dx/dt =\n  r x - # births\n  r x^2/K.",
        "dx\ndt\n= r x (1 - x/K),    (2.1)",
        "dx/dt = r x (1 - x/K).  (4a)",
        "dx/dt = e^(ln(r x)) (100% - x/K)",
        "dxdt <- r*x*(1 - x/K)",
    ];
    let whole = [
        "x' = r x (1 - x/K), x(0) = 5, r = 1.0, K = 100.0.",
        "x' = r x (1 - x/K); x(0) = 5; r <- 100 %; K = L = 10^2 [0, 200]",
        r"$\dot{N}_{1} = \alpha_1N_1(1 - N_1/K_{\mathrm{max}})$, $\alpha_{1} = 1, \; N_1 = 5 \text{ and } K_\text{max} = 100$",
        "library(deSolve)\nlogistic <- function(t, state, parameters) {\n  with(as.list(c(state, parameters)), {\n    \
         dN.dt <- r * N * (1 - N / K)\n    list(c(dN.dt))\n  })\n}\nparameters <- c(r = 1,\n  K = 100)\nstate <- c(N = 5)\n\
         out <- ode(y = state, times = 0:50, func = logistic, parms = parameters)\nplot(out, main = \"N\")",
    ];
    let texts = with_values.map(|equation| format!("{equation}\nx(0) = 5\nr = 1\nK = 100"));
    let refused: Vec<String> = (texts.iter().map(String::as_str).chain(whole))
        .filter_map(|text| Some(format!("{text}\n{}", Scenario::typed(text).study().err()?)))
        .collect();
    assert!(refused.is_empty(), "{}", refused.join("\n\n"));
    for text in texts.iter().map(String::as_str).chain(whole) {
        println!("{text}");
        assert_close(state(&study(text), 1.0)[0], 100.0 / (1.0 + 19.0 * (-1.0f64).exp()), 1e-5);
    }
}

#[test]
fn an_equation_of_second_order_is_two_of_the_first() {
    let equations = [
        "x'' + 2x' + 5x = 0",
        "x'' = -2x' - 5x",
        "ẍ = -2ẋ - 5x",
        "d²x/dt² + 2 dx/dt = -5x",
        r"\frac{1}{2}\frac{d^2x}{dt^{2}} + \frac{dx}{dt} + 2.5x = 0",
        r"3(\ddot{x} + 5x) = -6\dot{x}",
    ];
    for equation in equations {
        let study = study(&format!("{equation}\nx(0) = 1, x'(0) = z = -1"));
        assert_eq!(study.model().variables[1].name.spelling, "x_dot");
        assert_close(state(&study, 1.0)[0], (-1.0f64).exp() * 2.0f64.cos(), 1e-5);
    }
}

#[test]
fn a_formula_of_numbers_can_be_set_and_is_still_a_result() {
    let mut scenario = Scenario::typed("x' = r(t)\nx(0) = 0\nr = 1/4 [0, 3]");
    let written = scenario.study().unwrap();
    assert_eq!((state(&written, 1.0)[1], written.model().parameters[0].range), (0.25, Some([0.0, 3.0])));
    scenario.parameters.insert("r".into(), 2.0);
    scenario.show = vec!["r".into()];
    scenario.sliders = vec!["r".into()];
    let set = scenario.study().unwrap();
    assert_close(state(&set, 1.0)[0], 2.0, 1e-12);
    assert_eq!((state(&set, 1.0)[1], set.featured().len()), (2.0, 1));

    assert!(compile("x' = x(t - 1)\nx(0) = 1\na = 1/2\nhistory x = if(a < 1, 1, x)").is_ok());
}

/// Each paper's built-in model, with its equations in LaTeX and as plain print.
const PAPERS: [(&str, [&str; 2]); 5] = [
    (
        "bird-predator",
        [
            r"$$\begin{aligned}
              \frac{dx_1}{dt} &= rx_1 \left(1 - \frac{x_1}{K_1}\right) - m_1x_1 + m_2x_2 - mx_1y - q_1E_1x_1, \\
              \frac{dx_2}{dt} &= sx_2 + m_1x_1 - m_2x_2 - mx_2y, \\
              \frac{dy}{dt} &= -dy + \alpha_1(x_1y + x_2y) - q_2E_2y.
              \end{aligned} \tag{2.1}$$",
            "dx1/dt = rx1(1 − x1/K1) − m1x1 + m2x2 − mx1y − q1E1x1\ndx2/dt = sx2 + m1x1 − m2x2 − mx2y\n\
             dy/dt = −dy + α1(x1y + x2y) − q2E2y   (2.1)",
        ],
    ),
    (
        "food-chain",
        [
            r"$$\frac{dN_1}{dt} = a_1N_1 - \alpha_{11}N_1^2 - \alpha_{12}N_1N_2 - q_1E_1N_1 \quad (2.1)$$
              $$\frac{dN_2}{dt} = a_2N_2 - \alpha_{22}N_2^2 + \alpha_{21}N_2N_1 - \alpha_{23}N_2N_3 \quad (2.2)$$
              $$\frac{dN_3}{dt} = a_3N_3 - \alpha_{33}N_3^2 + \alpha_{32}N_3N_2 - q_2E_2N_3 \quad (2.3)$$",
            "dN₁/dt = a₁N₁ − α₁₁N₁² − α₁₂N₁N₂ − q₁E₁N₁ (2.1)\ndN₂/dt = a₂N₂ − α₂₂N₂² + α₂₁N₂N₁ − α₂₃N₂N₃ (2.2)\n\
             dN₃/dt = a₃N₃ − α₃₃N₃² + α₃₂N₃N₂ − q₂E₂N₃ (2.3)",
        ],
    ),
    (
        "modified-effort",
        [
            r"\begin{align} \frac{dx}{dt} &= \frac{r}{1 - q_1\beta_1} x \left(1 - \frac{x}{K}\right) + \frac{\sigma_2 y - \sigma_1 x}{1 - q_1\beta_1} \\ &\quad - \frac{m_1 xz + q_1\alpha_1 x}{1 - q_1\beta_1}, \\ \frac{dy}{dt} &= sy\left(1 - \frac{y}{L}\right) + \sigma_1 x - \sigma_2 y - m_2 yz, \\ \frac{dz}{dt} &= \frac{-dz}{1 - q_2\beta_2} + \frac{k_1 m_1 xz + k_2 m_2 yz - q_2\alpha_2 z}{1 - q_2\beta_2}. \end{align}",
            "(1 − q1β1) dx/dt = rx(1 − x/K) − σ1x + σ2y\n− m1xz − q1α1x,\ndy/dt = sy(1 − y/L) + σ1x − σ2y − m2yz,\n\
             (1 − q2β2) dz/dt = −dz + k1m1xz + k2m2yz − q2α2z. (2.3)",
        ],
    ),
    (
        "delayed-both",
        [
            r"$$\frac{dx}{dt} = rx\left(1 - \frac{x}{k}\right) - \frac{\alpha xy}{1 + ax + by} - Eq_1x(t - \tau)$$
              $$\frac{dy}{dt} = \frac{\beta x(t - \tau)y(t - \tau)}{1 + ax(t - \tau) + by(t - \tau)} - Eq_2y - dy$$
              (4)",
            "𝑑𝑥/𝑑𝑡 = 𝑟𝑥(1 − 𝑥/𝑘) − 𝛼𝑥𝑦/(1 + 𝑎𝑥 + 𝑏𝑦) − 𝐸𝑞1𝑥(𝑡 − 𝜏)\n\
             dy/dt = βx(t − τ)y(t − τ)/[1 + ax(t − τ) + by(t − τ)] − Eq2y − dy",
        ],
    ),
    (
        "tilapia-perch",
        [
            r"\dot{x}(t) = \gamma_1 \left(1 - \frac{x}{k_1}\right) x - q_1 E_1 x - \frac{\beta_1 yx}{A + x} - d_1 x - \sigma_1 x + \phi_1 x_R \\
              \dot{y}(t) = \gamma_2 \left(1 - \frac{y}{k_2}\right) y - q_2 E_2 y + \frac{\beta_2 yx}{A + x} - d_2 y - \sigma_2 y + \phi_2 y_R \\
              \dot{x}_{R}(t) = \gamma_{3} \left(1 - \frac{x_{R}}{k_{3}}\right) x_{R} - \phi_{1} x_{R} - \sigma_{3} x_{R} \\
              \dot{y}_R(t) = \gamma_4 \left(1 - \frac{y_R}{k_4}\right) y_R - \varphi_2 y_R - \sigma_4 y_R \tag{4} \\
              \dot{E}_{T}(t) = \mu_{1}(p_{1}q_{1}x - c_{1})E_{1} \\ \dot{E}_{N}(t) = \mu_{2}(p_{2}q_{2}y - c_{2})E_{2}",
            "ẋ(t) = γ1(1 − x/k1)x − q1E1x − β1yx/(A + x) − d1x − σ1x + φ1xR\n\
             ẏ(t) = γ2(1 − y/k2)y − q2E2y + β2yx/(A + x) − d2y − σ2y + φ2yR\n\
             ẋR(t) = γ3(1 − xR/k3)xR − φ1xR − σ3xR\nẏR(t) = γ4(1 − yR/k4)yR − φ2yR − σ4yR\n\
             ĖT(t) = μ1(p1q1x − c1)E1\nĖN(t) = μ2(p2q2y − c2)E2",
        ],
    ),
];

fn assert_same_run(pasted: &Study, builtin: &Study) {
    let t = builtin.setup.time[0] + builtin.setup.span() / 20.0;
    for (got, want) in state(pasted, t).into_iter().zip(state(builtin, t)).take(builtin.setup.initial.len()) {
        assert_close(got, want, 1e-4);
    }
}

#[test]
fn each_paper_is_one_click_from_its_own_run() {
    for (id, pastes) in PAPERS {
        let builtin = linked(&format!("#v=1&model={id}"));
        for paste in pastes {
            let text = first_fix(paste);
            println!("{text}");
            let mended = study(&text);
            assert!(state(&mended, 1.0).iter().all(|value| value.is_finite()));

            // The teacher then puts the paper's values into the sliders.
            let mut scenario = Scenario::typed(text);
            scenario.time = Some(builtin.setup.time);
            for Parameter { name, range, .. } in &mended.model().parameters {
                let Some(Symbol::Parameter(index)) = builtin.model().find(&name.key) else { panic!("{name:?}") };
                assert!(range.is_some());
                scenario.parameters.insert(name.spelling.clone(), builtin.setup.parameters[index]);
            }
            for (variable, &start) in mended.model().variables.iter().zip(&builtin.setup.initial) {
                scenario.initial.insert(variable.name.spelling.clone(), start);
            }
            assert_same_run(&scenario.study().unwrap(), &builtin);
        }
    }
}

#[test]
fn exported_latex_pastes_back() {
    let own = study(
        "x' = x*(t - 1)*q - if(x == 2, 2e-9, abs(x(t - 1))) # 5% {of} α\nhistory x = 1 + t\nx(0) = 1\nq = 1/30\ntime 0 to 9",
    );
    for original in MODELS.iter().map(|model| linked(&format!("#v=1&model={}", model.id))).chain([own]) {
        let pasted = study(&latex::model(original.model(), &original.setup));
        assert_eq!(pasted.setup, original.setup);
        assert_eq!(pasted.model().harvests.len(), original.model().harvests.len());
        assert_same_run(&pasted, &original);
    }
}

#[test]
fn all_that_is_missing_is_named_at_once() {
    let text = "dx/dt = growth x (1 - x/capacity) - take\n";
    let message = compile(text).unwrap_err().to_string();
    assert!(message.starts_with("growth, capacity and take have no value. x has no starting value."), "{message}");
    assert_eq!(study(&first_fix(text)).model().parameters.len(), 3);

    assert!(first_fix("N' = rN - d\nN0 = 3").contains("N' = r N - d\nN0 = 3\nN(0) = N0\n"));
    assert!(first_fix("N' = e N e^-rt").starts_with("N' = e N exp(1)^-(r t)\n"));
    assert_eq!(fixes(&first_fix("N' = N/KN\nK = 1")).len(), 2);
}

#[test]
fn one_click_sets_aside_the_prose_and_the_numbers() {
    let paste = "(i) For the prey, which are fished\nN' = rN - qN (2.1)\n(ii) For their predators\nP' = N - P (2.2)\npopulation N, P";
    let fix = &fixes(paste)[0];
    assert_eq!(
        fix.label,
        "Make the prose a comment, remove the equations' numbers, read rN and qN as products, and add the missing sliders"
    );
    assert!(fix.text.starts_with("# (i) For the prey, which are fished\nN' = r N - q N \n# (ii)"), "{}", fix.text);
    assert!(study(&fix.text).model().variables.iter().all(|variable| variable.population));

    // What may be the bottom of a fraction is never set aside along with the prose.
    for bottom in ["K", "alpha beta", "half + prey"] {
        assert!(fixes(&format!("The prey grow\nN' = r N\n{bottom}")).iter().all(|fix| !fix.label.contains("sliders")));
    }
}

#[test]
fn an_error_points_at_the_text_as_typed() {
    let cases = [
        (r"\frac{dx}{dt} = \frac{\alpha}{2}", 1, 23),
        ("x' = 1 +\n  \\frac{1}{2} \\oint", 2, 15),
        (r"x' = \frac{1}{2", 1, 14),
        ("x' = 1, a = 2; b = )", 1, 20),
        (r"\dot{x} = x (2.1)", 1, 13),
        ("x' = [1 - x)", 1, 6),
        ("x' = 1\n  (y')^2 = 1", 2, 3),
    ];
    for (text, line, column) in cases {
        assert_eq!(compile(&format!("{text}\nx(0) = 1")).unwrap_err().position, Position { line, column }, "{text}");
    }
}

#[test]
fn the_largest_pastes_end() {
    let pieces =
        [r"\frac{", r"\sqrt[", r"\begin{cases}1&1\\", "[", "{", "\n+x", "e^", "a=", ",a=1", "ẋ ", "\ny''=1", r"\dot{"];
    for piece in pieces {
        let text = format!("x' = {}", piece.repeat((MAX_TEXT - 10) / piece.len()));
        assert!(compile(&text).is_err(), "{piece}");
    }
    let names: String = (0..9000).map(|k| format!("+a{k}x")).collect();
    assert!(!fixes(&format!("x' = {names}")).is_empty());
}

/// Plain expressions that look like the notation of papers and scripts, each with its value in [`PLAIN_VALUES`].
fn plain_expression() -> impl Strategy<Value = (String, f64)> {
    #[rustfmt::skip]
    let leaves = vec![
        ("dx/dt", 1.5), ("(d x)/(d t)", 0.5), ("e^2", 9.0), ("x<-1", 0.0), ("dx (2.5)", 7.5), ("2. (3)", 6.0), ("ẋ", 7.0),
        ("a_1b_1", 4.0), ("third(t)", 1.0 / 3.0), ("c(x)", 3.0), ("list(x)", 2.0), ("pmin", 8.0), ("x'", 0.0),
    ];
    prop::sample::select(leaves).prop_map(|(text, value)| (text.to_owned(), value)).prop_recursive(3, 12, 2, |inner| {
        (inner.clone(), inner, 0..3).prop_map(|((a, u), (b, v), form)| match form {
            0 => (format!("({a}) - ({b})"), u - v),
            1 => (format!("({a})({b})"), u * v),
            _ => (format!("max({a}, {b})"), f64::max(u, v)),
        })
    })
}

const PLAIN_VALUES: &str = "d x/dt = 0\nx(0) = 1 [0, 2]\ndx = 3\ndt = 2\nd = 5\ne = 3\nẋ = 7\na_1b_1 = 4\nthird = 1/3\nc = 3\n\
                            list(u) = 2u\npmin = 8\nassume x<-1\npopulation x,\ntime 1 to 3.";

const PIECES: &str = r"x x t d dx dt e r 0 2 0.5 ( ) [ ] { } { } + - / ^ _ = = , . ; ' % $ & \\ <- c( ẋ ẍ ² \frac \frac{ \dot \sqrt[ \left \right | \alpha \text{ \tag \quad \begin{cases} \end{cases} \ (1) # … and";

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn plain_text_keeps_its_meaning_and_its_names((expression, value) in plain_expression()) {
        let study = study(&format!("answer = {expression}\n{PLAIN_VALUES}"));
        let names: Vec<&str> = study.model().series().map(|symbol| study.model().name(symbol).spelling.as_str()).collect();
        prop_assert_eq!(names, ["x", "answer", "third"]);
        prop_assert!((state(&study, 2.0)[1] - value).abs() <= 1e-12 * (1.0 + value.abs()));
    }
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn any_paste_compiles_or_points_into_the_text(
        pieces in prop::collection::vec(prop::sample::select(PIECES.split(' ').chain(["\n", " ", " "]).collect::<Vec<_>>()), 0..12),
        head in prop::sample::select(vec!["", "x' = ", "x' = x", "x' = 1\n", r"\dot{x} = ", "x' = x(t - ", "some prose\nx' = "]),
    ) {
        let text = format!("x(0) = 1\n{head}{}", pieces.concat());
        if let Err(error) = compile(&text) {
            let line = text.split('\n').nth(error.position.line - 1);
            prop_assert!(line.is_some_and(|line| error.position.column <= line.chars().count() + 1), "{text:?}");
            prop_assert!(fixes(&text).iter().all(|fix| fix.text != text));
        } else if let Ok(study) = Scenario::typed(&text).study() {
            prop_assert!(study.run(Options { budget: 100_000, ..Options::default() }).end.is_finite(), "{text:?}");
        }
    }
}
