//! The food chain and a bare Dormand-Prince loop, written in Rust with nothing left to decide at run time. One run
//! is the yardstick for a typed model; two runs in step, which the compiler turns into SIMD, show what that would gain.

use std::array::from_fn;
use std::hint::black_box;

#[path = "../../crates/core/src/solve/tableau.rs"]
#[allow(dead_code)]
mod tableau;

type State<const LANES: usize> = [[f64; LANES]; 3];

#[inline(always)]
fn rates<const LANES: usize>(p: &[f64; 12], [x, y, z]: State<LANES>) -> State<LANES> {
    [
        from_fn(|l| p[0] * x[l] - p[1] * x[l] * x[l] - p[2] * x[l] * y[l] - p[3] * x[l]),
        from_fn(|l| p[4] * y[l] - p[5] * y[l] * y[l] + p[6] * x[l] * y[l] - p[7] * y[l] * z[l]),
        from_fn(|l| p[8] * z[l] - p[9] * z[l] * z[l] + p[10] * y[l] * z[l] - p[11] * z[l]),
    ]
}

#[inline(always)]
fn sum<const LANES: usize>(start: State<LANES>, h: f64, weights: &[f64], slopes: &[State<LANES>]) -> State<LANES> {
    from_fn(|i| from_fn(|l| weights.iter().zip(slopes).fold(start[i][l], |sum, (weight, slope)| sum + weight * h * slope[i][l])))
}

/// Keeps each step's dense output, as Creel does. Gives the number of steps tried.
fn run<const LANES: usize>(effort: f64, end: f64, rtol: f64) -> usize {
    let p = black_box([8.0, 0.01, 0.2, 0.5 * effort, 2.5, 0.01, 0.3, 0.2, 7.0, 0.02, 0.01, 4.5]);
    let mut y: State<LANES> = black_box([10.0, 50.0, 55.0].map(|start| [start; LANES]));
    let (mut k, mut t, mut h, mut tried, mut kept) = ([rates(&p, y); 7], 0.0, 1e-3, 0, Vec::new());
    while t < end {
        let mut next;
        macro_rules! stages {
            ($($stage:literal)*) => {$(
                next = sum(y, h, tableau::WEIGHTS[$stage], &k);
                k[$stage + 1] = rates(&p, next);
            )*};
        }
        stages!(0 1 2 3 4 5);
        let differences: [State<LANES>; 5] = from_fn(|s| from_fn(|i| from_fn(|l| k[s + 2][i][l] - k[0][i][l])));
        let [error, dense] = [tableau::ERROR, tableau::DENSE].map(|weights| sum([[0.0; LANES]; 3], h, &weights, &differences));
        let mut worst = 1e-10;
        for (i, l) in (0..3 * LANES).map(|at| (at / LANES, at % LANES)) {
            let share = error[i][l].abs() / (rtol * next[i][l].abs());
            worst = if share > worst { share } else { worst };
        }
        if worst <= 1.0 {
            kept.push((t, h, y, k[0], dense));
            (t, y, k[0]) = (t + h, next, k[6]);
        }
        (h, tried) = (h * tableau::approximate_growth(worst).clamp(0.2, 8.0), tried + 1);
    }
    black_box((kept, tried)).1
}

#[unsafe(no_mangle)]
pub extern "C" fn one(effort: f64, end: f64, rtol: f64) -> usize {
    run::<1>(effort, end, rtol)
}

#[unsafe(no_mangle)]
pub extern "C" fn two(effort: f64, end: f64, rtol: f64) -> usize {
    run::<2>(effort, end, rtol)
}

const ROW: usize = 64;

/// One instruction over a row of runs, as an ensemble's tape does it.
#[inline(never)]
fn each(a: &[f64; ROW], b: &[f64; ROW], result: &mut [f64; ROW], operation: impl Fn(f64, f64) -> f64) {
    for lane in 0..ROW {
        result[lane] = operation(a[lane], b[lane]);
    }
}

/// A hundred steps of Ricker's model for each of so many runs, with the same few numbers for noise at every step. This is
/// built with SIMD and without, to show what an ensemble would gain.
#[unsafe(no_mangle)]
pub extern "C" fn salmon(r: f64, runs: usize) -> f64 {
    let [r, capacity, sigma, one] = black_box([r, 100.0, 0.3, 1.0].map(|value| [value; ROW]));
    let noise: [f64; ROW] = black_box(from_fn(|lane| lane as f64 / 16.0 - 2.0));
    let [mut a, mut b, mut c] = [[0.0; ROW]; 3];
    let mut sum = 0.0;
    for _ in 0..runs / ROW {
        let mut stock = [50.0; ROW];
        for _ in 0..100 {
            each(&stock, &capacity, &mut a, |x, y| x / y);
            each(&one, &a, &mut b, |x, y| x - y);
            each(&r, &b, &mut a, |x, y| x * y);
            each(&sigma, &noise, &mut b, |x, y| x * y);
            each(&a, &b, &mut c, |x, y| x + y);
            each(&c, &c, &mut a, |x, _| x.exp());
            each(&stock, &a, &mut b, |x, y| x * y);
            stock = b;
        }
        sum += stock[0];
    }
    sum
}
