//! The algebra behind a verdict of stability, as MathML: the Jacobian, the characteristic equation and the Routh-Hurwitz
//! or Jury conditions.

use super::precision::{CLOSE, FINE};
use crate::analysis::dynamics::{DelayedInput, Equations};
use crate::analysis::stability::{Linearisation, hurwitz, jury};
use crate::language::mathml::{self, figures, operator, power, subscripted};
use crate::language::{Model, unparse};
use num_complex::Complex64;

const LAMBDA: &str = "<mi>λ</mi>";

/// The real part, the imaginary part and the modulus.
pub fn root(root: Complex64) -> [String; 3] {
    [root.re, root.im, root.norm()].map(|part| crate::text::figures(part, FINE))
}

/// One of the Jacobian's matrices: the present one, or that of one delay.
pub struct Matrix {
    pub name: String,
    /// Which of `Equations::columns` fills each of its own.
    columns: Vec<Option<usize>>,
}

pub fn matrices(model: &Model, equations: &Equations) -> Vec<Matrix> {
    let n = equations.size();
    let name =
        if equations.lags.is_empty() { "<mi>J</mi>".to_owned() } else { subscripted("<mi>J</mi>", "<mn>0</mn>") };
    let mut matrices = vec![Matrix { name, columns: (0..n).map(Some).collect() }];
    let mut delays = Vec::new();
    for (k, &DelayedInput { lag, variable }) in equations.lags.iter().enumerate() {
        let delay = model.lags[lag].delay;
        if !delays.contains(&delay) {
            let length = unparse(model, &model.graph, delay)
                .map_or_else(|| "<mi>τ</mi>".into(), |expr| mathml::expression(model, &expr));
            matrices.push(Matrix { name: subscripted("<mi>J</mi>", &length), columns: vec![None; n] });
            delays.push(delay);
        }
        if let Some(index) = delays.iter().position(|&other| other == delay) {
            matrices[1 + index].columns[variable] = Some(n + k);
        }
    }
    matrices
}

impl Matrix {
    fn typeset(&self, entry: impl Fn(usize, usize) -> Option<String>) -> Option<String> {
        let row = |i: usize| {
            self.columns.iter().map(|column| column.map_or(Some(figures(0.0, 1)), |k| entry(i, k))).collect()
        };
        let rows: Vec<Vec<String>> = (0..self.columns.len()).map(row).collect::<Option<_>>()?;
        Some(format!("{}{}{}", self.name, operator("="), mathml::matrix(&rows)))
    }

    /// `None` if an entry is too long to show.
    pub fn in_symbols(&self, model: &Model, equations: &Equations) -> Option<String> {
        self.typeset(|i, k| {
            unparse(model, &equations.graph, equations.derivative(i, k)).map(|expr| mathml::expression(model, &expr))
        })
    }

    pub fn in_numbers(&self, linear: &Linearisation) -> String {
        let slope = |i: usize, k: usize| {
            k.checked_sub(linear.size()).map_or_else(|| linear.now[i][k], |lag| linear.lagged[lag].slopes[i])
        };
        self.typeset(|i, k| Some(figures(slope(i, k), CLOSE))).unwrap_or_default()
    }
}

fn lambda_to(degree: usize) -> String {
    match degree {
        0 => String::new(),
        1 => LAMBDA.to_owned(),
        _ => power(LAMBDA, &format!("<mn>{degree}</mn>")),
    }
}

fn coefficient(k: usize) -> String {
    subscripted("<mi>a</mi>", &format!("<mn>{k}</mn>"))
}

/// The characteristic equation in symbols and in numbers, each in pieces between which a line may break.
pub fn polynomial(roots: &[Complex64]) -> [Vec<String>; 2] {
    let a = hurwitz::coefficients(roots);
    let n = roots.len();
    let side = |term: &dyn Fn(usize) -> (bool, String)| {
        let signed = |k: usize| {
            format!("<mo form=\"infix\">{}</mo>{}{}", if term(k).0 { '−' } else { '+' }, term(k).1, lambda_to(n - k))
        };
        [lambda_to(n)].into_iter().chain((1..=n).map(signed)).chain([operator("=") + "<mn>0</mn>"]).collect()
    };
    [
        side(&|k| (false, coefficient(k))),
        side(&|k| (a[k - 1] < 0.0, figures(a[k - 1].abs(), FINE) + "<mspace width=\"0.1em\"/>")),
    ]
}

/// Each Routh-Hurwitz condition with its value, and whether it holds.
pub fn conditions(roots: &[Complex64]) -> Vec<(String, bool)> {
    let n = roots.len();
    let name = |k: usize| match k {
        _ if k == n || k == 1 => coefficient(k),
        2 => [coefficient(1), coefficient(2), operator("−"), coefficient(3)].concat(),
        _ => subscripted("<mi mathvariant=\"normal\">Δ</mi>", &format!("<mn>{k}</mn>")),
    };
    hurwitz::conditions(roots)
        .into_iter()
        .zip(1..)
        .map(|(value, k)| (name(k) + &operator("=") + &figures(value, FINE), value > 0.0))
        .collect()
}

/// Each of Jury's conditions with its value, and whether it holds. The rows of his table are called a, b, c and so on.
pub fn jury_conditions(roots: &[Complex64]) -> Vec<(String, bool)> {
    let n = roots.len();
    let alternating = |odd_sign: &str| {
        let terms = (1..=n).map(|k| operator(if k % 2 == 1 { odd_sign } else { "+" }) + &coefficient(k));
        format!("<mn>1</mn>{}", terms.collect::<String>())
    };
    let mut names = vec![alternating("+"), alternating("−")];
    for (letter, last) in ('a'..='z').zip((2..=n).rev()) {
        let size = |k: usize| {
            let entry = subscripted(&format!("<mi>{letter}</mi>"), &format!("<mn>{k}</mn>"));
            mathml::row(&format!("<mo stretchy=\"false\">|</mo>{entry}<mo stretchy=\"false\">|</mo>"))
        };
        names.push(if last == n { "<mn>1</mn>".to_owned() } else { size(0) } + &operator("−") + &size(last));
    }
    let with_value = |(name, value): (String, f64)| (name + &operator("=") + &figures(value, FINE), value > 0.0);
    names.into_iter().zip(jury::conditions(roots)).map(with_value).collect()
}

/// The characteristic equation of two variables and one delay, and then each coefficient's value.
pub fn planar(coefficients: [f64; 5]) -> [Vec<String>; 2] {
    let exponential =
        |times: &str| power("<mi mathvariant=\"normal\">e</mi>", &format!("<mo>−</mo>{times}{LAMBDA}<mi>τ</mi>"));
    let plus = "<mo form=\"infix\">+</mo>";
    let mut equation = vec![
        format!("{}{plus}<mi>l</mi>{LAMBDA}{plus}<mi>m</mi>", lambda_to(2)),
        format!("{plus}{}{}", mathml::bracketed(&format!("<mi>n</mi>{LAMBDA}{plus}<mi>f</mi>")), exponential("")),
    ];
    equation.extend((coefficients[4] != 0.0).then(|| format!("{plus}<mi>g</mi>{}", exponential("<mn>2</mn>"))));
    equation.push(operator("=") + "<mn>0</mn>");
    let values = "lmnfg".chars().zip(coefficients).filter(|&(name, value)| name != 'g' || value != 0.0);
    [
        equation,
        values
            .map(|(name, value)| {
                format!("<mi>{name}</mi>{}{}<mspace width=\"1.2em\"/>", operator("="), figures(value, FINE))
            })
            .collect(),
    ]
}

/// Volterra's function.
pub fn lyapunov() -> String {
    let (x, rest) = ("<msub><mi>x</mi><mi>i</mi></msub>", "<msubsup><mi>x</mi><mi>i</mi><mo>∗</mo></msubsup>");
    let inside =
        format!("{x}<mo>−</mo>{rest}<mo>−</mo>{rest}<mspace width=\"0.15em\"/><mi>ln</mi><mfrac>{x}{rest}</mfrac>");
    format!(
        "<mi>V</mi><mo>=</mo><mo largeop=\"false\">∑</mo><msub><mi>w</mi><mi>i</mi></msub>{}",
        mathml::bracketed(&inside)
    )
}
