//! Newton's method for any number of equations, with the shortest step where the Jacobian is singular.

use super::Lu;

/// What is known of an unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Domain {
    pub nonnegative: bool,
    /// A size at which it matters.
    pub scale: f64,
}

/// Residuals, and the Jacobian row by row.
pub type Linearised = (Vec<f64>, Vec<f64>);

/// Moves `x` towards a root, keeping it in its domain, and says whether the steps came to rest. A multiple root never
/// quite lets them, and a singular system can rest away from any root, so the caller judges the residual.
pub fn newton(
    x: &mut [f64],
    domains: &[Domain],
    rounds: usize,
    evaluate: &mut dyn FnMut(&[f64]) -> Linearised,
) -> bool {
    let n = x.len();
    for _ in 0..rounds {
        let (f, jacobian) = evaluate(x);
        if f.iter().all(|&value| value == 0.0) {
            return true;
        }
        let sizes: Vec<f64> = x.iter().zip(domains).map(|(x, domain)| x.abs().max(1e-3 * domain.scale)).collect();
        let Some(step) = scaled_step(&f, &jacobian, &sizes) else { return false };
        let reach = (0..n).map(|j| step[j].abs() / (10.0 * sizes[j].max(domains[j].scale))).fold(1.0, f64::max);
        let mut resting = true;
        for j in 0..n {
            let moved = (x[j] + step[j] / reach).max(if domains[j].nonnegative { 0.0 } else { f64::MIN });
            resting &= (moved - x[j]).abs() <= 1e-12 * moved.abs().max(1e-9 * domains[j].scale);
            x[j] = if moved.abs() < 1e-30 * domains[j].scale { 0.0 } else { moved };
        }
        if resting {
            return true;
        }
    }
    false
}

fn scaled_step(f: &[f64], jacobian: &[f64], sizes: &[f64]) -> Option<Vec<f64>> {
    let (m, n) = (f.len(), sizes.len());
    let rows: Vec<f64> =
        (0..m).map(|i| (0..n).map(|j| (jacobian[i * n + j] * sizes[j]).abs()).fold(1e-300, f64::max)).collect();
    let entry = |i: usize, j: usize| jacobian[i * n + j] * sizes[j] / rows[i];
    let mut step: Vec<f64> = (0..m).map(|i| -f[i] / rows[i]).collect();
    match (m == n).then(|| Lu::new(n, entry)).flatten().filter(|lu| lu.least_pivot() > 1e-13) {
        Some(lu) => lu.solve(&mut step),
        None => {
            step = (0..n).map(|j| (0..m).map(|i| entry(i, j) * step[i].clamp(-1e100, 1e100)).sum()).collect();
            Lu::new(n, |j, k| (0..m).map(|i| entry(i, j) * entry(i, k)).sum::<f64>() + 1e-11 * f64::from(j == k))?
                .solve(&mut step);
        }
    }
    step.iter_mut().zip(sizes).for_each(|(step, size)| *step *= size);
    step.iter().all(|step| step.is_finite()).then_some(step)
}

/// Residuals with their Jacobian by forward differences, for equations whose own derivatives are not at hand.
pub fn differences(x: &[f64], domains: &[Domain], residuals: &mut dyn FnMut(&[f64]) -> Vec<f64>) -> Linearised {
    let (f, n) = (residuals(x), x.len());
    let (mut jacobian, mut moved) = (vec![0.0; f.len() * n], x.to_vec());
    for j in 0..n {
        let step = 1e-7 * x[j].abs().max(1e-2 * domains[j].scale);
        moved[j] += step;
        residuals(&moved)
            .iter()
            .zip(&f)
            .enumerate()
            .for_each(|(i, (new, old))| jacobian[i * n + j] = (new - old) / step);
        moved[j] = x[j];
    }
    (f, jacobian)
}
