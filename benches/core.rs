//! Whole calls of the API, and the `ivp` crate on the same food chain for comparison.

use creel::api::{self, EconomicsOptions, Scenario, SimulateOptions};
use criterion::{Criterion, criterion_group, criterion_main};
use ivp::prelude::{FirstOrderSystem, Ivp, Method};

struct FoodChain;

impl FirstOrderSystem for FoodChain {
    fn derivative(&self, _: f64, n: &[f64], rates: &mut [f64]) {
        rates[0] = n[0] * (3.0 - 0.01 * n[0] - 0.2 * n[1]);
        rates[1] = n[1] * (2.5 - 0.01 * n[1] + 0.3 * n[0] - 0.2 * n[2]);
        rates[2] = n[2] * (2.5 - 0.02 * n[2] + 0.01 * n[1]);
    }
}

fn simulate(criterion: &mut Criterion) {
    for model in ["modified-effort", "food-chain", "delayed-both"] {
        let scenario = Scenario::builtin(model);
        criterion.bench_function(model, |bench| bench.iter(|| api::simulate(&scenario, &SimulateOptions::default())));
    }
    for (name, method) in [("order 5", Method::DOPRI5), ("order 8", Method::DOP853)] {
        let solve = || {
            Ivp::first_order(&FoodChain, 0.0, 20.0, &[10.0, 50.0, 55.0])
                .method(method)
                .rtol(1e-8)
                .atol(1e-300)
                .dense_output(true)
                .solve()
        };
        criterion.bench_function(&format!("food-chain, written in Rust, by ivp at {name}"), |bench| bench.iter(solve));
    }
}

/// The whole search and proof. For up to three variables it ends within the quick pass's budget, so it is that too.
fn equilibria(criterion: &mut Criterion) {
    for scenario in api::models()
        .into_iter()
        .map(|model| Scenario::builtin(model.id))
        .filter(|scenario| api::equilibria(scenario).is_ok())
    {
        let name = format!("equilibria of {}", scenario.model.as_deref().unwrap_or_default());
        criterion.bench_function(&name, |bench| bench.iter(|| api::equilibria(&scenario)));
    }
}

/// MSY, MEY, open access and the optimal steady state.
fn economics(criterion: &mut Criterion) {
    let options = EconomicsOptions::discounted(0.05);
    for model in api::models() {
        let scenario = Scenario::builtin(&model.id);
        if api::economics(&scenario, &options).is_ok() {
            criterion.bench_function(&format!("economics of {}", model.id), |bench| {
                bench.iter(|| api::economics(&scenario, &options))
            });
        }
    }
}

/// The equilibria and the whole branch of cycles that leaves their Hopf point, with its folds, flips and loops.
fn cycle_branches(criterion: &mut Criterion) {
    for (model, parameter, from, to) in [
        ("group-defence", "E", 0.0, 80.0),
        ("allee-predator", "E", 0.0, 60.0),
        ("hastings-powell", "b1", 2.0, 2.35),
        ("delayed-both", "tau", 0.0, 35.0),
    ] {
        let mut options = api::BifurcationOptions::new(parameter, from, to);
        options.cycles = true;
        let scenario = Scenario::builtin(model);
        criterion.bench_function(&format!("cycles of {model}"), |bench| {
            bench.iter(|| api::bifurcations(&scenario, &options))
        });
    }
}

/// A row of logistic patches with migration, half of them fished, and a stock with as many ages.
fn classes(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("classes");
    group.sample_size(10);
    for count in [25, 50, 100] {
        let half = count / 2;
        let patches = format!(
            "index i = 1 to {count}
            x[i]' = x[i] (1 - x[i]/100) + 0.5 (x[max(i - 1, 1)] - 2 x[i] + x[min(i + 1, {count})]) - E (i <= {half}) x[i]
            x[i](0) = 50; population x; E = 0.3
            harvest E sum(i = 1 to {half}, x[i]): effort E, cost 20*{half}"
        );
        let ages = format!(
            "index a = 1 to {count}
            N[1](t+1) = 4 S/(1 + S/1000); N[a](t+1) = N[a-1] exp(-Z[a-1]) for a = 2 to {count}
            N[a](0) = 100; population N; E = 0.1
            Z[a] = 0.2 + E s[a]; s[a] = 1/(1 + exp(4 - a)); w[a] = (1 - exp(-0.3 a))^3; S = sum(a = 5 to {count}, w[a] N[a])
            harvest sum(a, w[a] N[a] E s[a] (1 - exp(-Z[a]))/Z[a]): effort E, cost 1000"
        );
        for (name, source) in [("patches", patches), ("ages", ages)] {
            let scenario = Scenario::typed(source);
            let along = api::BifurcationOptions::new("E", 0.0, 2.0);
            let discounted = EconomicsOptions::discounted(0.05);
            group.bench_function(format!("equilibria of {count} {name}"), |bench| {
                bench.iter(|| api::equilibria(&scenario))
            });
            group.bench_function(format!("bifurcations of {count} {name}"), |bench| {
                bench.iter(|| api::bifurcations(&scenario, &along))
            });
            group.bench_function(format!("economics of {count} {name}"), |bench| {
                bench.iter(|| api::economics(&scenario, &discounted))
            });
        }
    }
}

criterion_group!(benches, classes, cycle_branches, simulate, equilibria, economics);
criterion_main!(benches);
