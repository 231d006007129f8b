//! Eigenvalues of a dense complex matrix: balancing, reduction to Hessenberg form, and the shifted QR iteration
//! (Golub and Van Loan, Matrix Computations, chapter 7).

use num_complex::Complex64 as C;

/// `None` if an entry is not finite, or the iteration does not settle or fails its check against the trace.
pub fn eigenvalues(n: usize, entry: impl Fn(usize, usize) -> C) -> Option<Vec<C>> {
    let mut a: Vec<Vec<C>> = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    if !a.iter().flatten().all(|z| z.is_finite()) {
        return None;
    }
    let scales = balance(n, |i, j| a[i][j].l1_norm());
    let norm =
        (0..n * n).map(|k| a[k / n][k % n].l1_norm() * scales[k % n] / scales[k / n]).fold(f64::MIN_POSITIVE, f64::max);
    (0..n * n).for_each(|k| a[k / n][k % n] *= scales[k % n] / scales[k / n] / norm);
    let trace: C = (0..n).map(|i| a[i][i]).sum();
    to_hessenberg(&mut a);
    let (mut end, mut rounds) = (n, 0);
    while end > 1 {
        let negligible = |k: usize| {
            a[k][k - 1].l1_norm() <= f64::EPSILON * (a[k][k].l1_norm() + a[k - 1][k - 1].l1_norm()).max(1e-14)
        };
        let start = (1..end).rev().find(|&k| negligible(k)).unwrap_or(0);
        if start + 1 == end {
            (end, rounds) = (end - 1, 0);
            continue;
        }
        rounds += 1;
        if rounds > 200 {
            return None;
        }
        // A cyclic matrix defeats the usual shift, so every tenth is an arbitrary one.
        let shift = wilkinson_shift(&a, end)
            + if rounds % 10 == 0 { C::new(0.7, 0.4) * a[end - 1][end - 2].l1_norm() } else { C::ZERO };
        qr_step(&mut a, start, end, shift);
    }
    let sum: C = (0..n).map(|i| a[i][i]).sum();
    ((sum - trace).norm() <= 1e-9 * n as f64).then(|| (0..n).map(|i| a[i][i] * norm).collect())
}

/// Powers of two `d` for which the rows and columns of `a[i][j] d[j] / d[i]` are of like size (Parlett and Reinsch).
pub fn balance(n: usize, size: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let mut d = vec![1.0; n];
    for _ in 0..40 {
        let mut settled = true;
        for i in 0..n {
            let others = || (0..n).filter(|&j| j != i);
            let row: f64 = others().map(|j| size(i, j) * d[j] / d[i]).sum();
            let column: f64 = others().map(|j| size(j, i) * d[i] / d[j]).sum();
            let factor = ((row.log2() - column.log2()) / 2.0).round().exp2();
            if factor.is_normal() && row / factor + column * factor < 0.95 * (row + column) {
                (d[i], settled) = (d[i] * factor, false);
            }
        }
        if settled {
            break;
        }
    }
    d
}

fn to_hessenberg(a: &mut [Vec<C>]) {
    let n = a.len();
    for k in 1..n.saturating_sub(1) {
        let pivot = (k..n).max_by(|&i, &j| a[i][k - 1].l1_norm().total_cmp(&a[j][k - 1].l1_norm())).unwrap_or(k);
        a.swap(k, pivot);
        a.iter_mut().for_each(|row| row.swap(k, pivot));
        for i in k + 1..n {
            if a[i][k - 1] != C::ZERO {
                let factor = a[i][k - 1].fdiv(a[k][k - 1]);
                let (above, below) = a.split_at_mut(i);
                below[0][k - 1..]
                    .iter_mut()
                    .zip(&above[k][k - 1..])
                    .for_each(|(value, pivot)| *value -= factor * pivot);
                a.iter_mut().for_each(|row| row[k] = row[k] + factor * row[i]);
            }
        }
    }
}

/// The eigenvalue of the last two-by-two block that is nearer its last entry.
fn wilkinson_shift(a: &[Vec<C>], end: usize) -> C {
    let (last, product) = (a[end - 1][end - 1], a[end - 2][end - 1] * a[end - 1][end - 2]);
    let half = (a[end - 2][end - 2] - last) / 2.0;
    let root = (half * half + product).sqrt();
    let larger = if (half + root).norm_sqr() > (half - root).norm_sqr() { half + root } else { half - root };
    if larger.norm_sqr() == 0.0 { last } else { last - product / larger }
}

fn qr_step(a: &mut [Vec<C>], start: usize, end: usize, shift: C) {
    (start..end).for_each(|k| a[k][k] -= shift);
    let mut rotations = Vec::with_capacity(end - start);
    for k in start..end - 1 {
        let length = (a[k][k].norm_sqr() + a[k + 1][k].norm_sqr()).sqrt();
        let (c, s) = if length == 0.0 { (C::ONE, C::ZERO) } else { (a[k][k] / length, a[k + 1][k] / length) };
        let (above, below) = a.split_at_mut(k + 1);
        for (upper, lower) in above[k][k..end].iter_mut().zip(&mut below[0][k..end]) {
            (*upper, *lower) = (c.conj() * *upper + s.conj() * *lower, c * *lower - s * *upper);
        }
        rotations.push((c, s));
    }
    for (i, row) in a.iter_mut().enumerate().take(end).skip(start) {
        for k in i.saturating_sub(1).max(start)..end - 1 {
            let (c, s) = rotations[k - start];
            (row[k], row[k + 1]) = (row[k] * c + row[k + 1] * s, row[k + 1] * c.conj() - row[k] * s.conj());
        }
        row[i] += shift;
    }
}
