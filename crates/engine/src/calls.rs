//! The calls of the JavaScript API, and the page's jobs, as tasks that `public/app/runner.js` advances a slice at a time.

use super::arguments::{self, fields, fields_but, plain, set};
use creel::api::{self, Error, FitOptions, Language, SimulateOptions, Simulation, tasks};
use creel_core::exchange::encoding::decode;
use creel_core::task::take_progress;
use js_sys::{Array, Float64Array, Object, Uint8Array};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use wasm_bindgen::prelude::*;

/// A call in progress. Freeing it cancels it.
#[wasm_bindgen]
pub struct Task {
    future: Pin<Box<dyn Future<Output = Result<JsValue, Error>>>>,
    /// The share done, where the call can tell.
    #[wasm_bindgen(readonly)]
    pub progress: Option<f64>,
}

#[wasm_bindgen]
impl Task {
    #[wasm_bindgen(constructor)]
    pub fn new(name: String, first: JsValue, second: JsValue) -> Task {
        Task { future: Box::pin(async move { call(&name, &first, &second).await }), progress: None }
    }

    /// Does a little of the work. Gives the result once there is one, and `undefined` until then.
    pub fn advance(&mut self) -> Result<JsValue, JsValue> {
        take_progress();
        let state = self.future.as_mut().poll(&mut Context::from_waker(Waker::noop()));
        self.progress = take_progress().or(self.progress);
        if let Poll::Ready(result) = state { result.map_err(arguments::thrown) } else { Ok(JsValue::UNDEFINED) }
    }
}

async fn call(name: &str, first: &JsValue, second: &JsValue) -> Result<JsValue, Error> {
    let scenario = || arguments::scenario(first);
    match name {
        "job" => Ok(Uint8Array::from(creel_jobs::answer(&Uint8Array::new(first).to_vec()).await?.as_slice()).into()),
        "models" => plain(&api::models()),
        "link" => Ok(api::link(&scenario()?)?.into()),
        "scenario" => plain(&scenario()?.study()?.scenario),
        "simulate" => simulation(&tasks::simulate(&scenario()?, &simulate_options(second)?).await?),
        "ensembleParts" => {
            let (options, [worker, workers]) = (ensemble_options(second)?, share(second));
            packed(&tasks::ensemble_parts(&scenario()?, &options, worker, workers).await?)
        }
        "ensembleJoin" => {
            with_series(&tasks::ensemble_join(&scenario()?, &ensemble_options(second)?, parts(second)?).await?)
        }
        "strategiesParts" => {
            let (options, [worker, workers]) = (strategy_options(second)?, share(second));
            packed(&tasks::strategies_parts(&scenario()?, &options, worker, workers).await?)
        }
        "strategiesJoin" => {
            plain(&tasks::strategies_join(&scenario()?, &strategy_options(second)?, parts(second)?).await?)
        }
        "equilibria" => plain(&tasks::equilibria(&scenario()?).await?),
        "cycles" => cycles(&tasks::cycles(&scenario()?).await?),
        "lyapunov" => plain(&tasks::lyapunov(&scenario()?).await?),
        "demography" => plain(&api::demography(&scenario()?)?),
        "criticalDelays" => plain(&tasks::critical_delays(&scenario()?, &fields(second, "options")?).await?),
        "bifurcations" => {
            arguments::fields::<api::MapOptions>(&arguments::get(second, "map"), "map")?;
            with_series(&tasks::bifurcations(&scenario()?, &fields(second, "options")?).await?)
        }
        "economics" => with_series(&tasks::economics(&scenario()?, &fields(second, "options")?).await?),
        "orbits" => Ok(orbits(&tasks::orbits(&scenario()?, &fields(second, "options")?).await?)),
        "readTable" => {
            table(&tasks::read_table(&arguments::bytes(first, "table")?, &fields(second, "options")?).await?)
        }
        "fit" => {
            let data = arguments::bytes(&arguments::get(second, "data"), "option data")?;
            let mut options: FitOptions = fields_but(second, "options", "data")?;
            options.data = data;
            let fit = plain(&tasks::fit(&scenario()?, &options).await?)?;
            arguments::make_series(&arguments::get(&fit, "projection"));
            Ok(fit)
        }
        "importOde" => plain(&api::import_ode(&decode(&arguments::bytes(first, "file")?)?.text)?),
        "exportCode" => {
            Ok(api::export_code(&scenario()?, Language::named(&second.as_string().unwrap_or_default())?)?.into())
        }
        _ => Err(Error::new(format!("Creel has no call named {name}."))),
    }
}

fn with_series(result: &impl serde::Serialize) -> Result<JsValue, Error> {
    plain(result).inspect(arguments::make_series)
}

/// Only the orbits are series. A multiplier stays a plain pair.
fn cycles(found: &api::Cycles) -> Result<JsValue, Error> {
    let result = plain(found)?;
    for cycle in Array::from(&arguments::get(&result, "cycles")) {
        arguments::make_series(&arguments::get(&cycle, "orbit"));
    }
    Ok(result)
}

/// Times in a `Float64Array` are copied at once, and not one by one.
fn simulate_options(given: &JsValue) -> Result<SimulateOptions, Error> {
    let Ok(times) = arguments::get(given, "times").dyn_into::<Float64Array>() else { return fields(given, "options") };
    let mut options: SimulateOptions = fields_but(given, "options", "times")?;
    options.times = Some(times.to_vec());
    Ok(options)
}

/// Its long series are copied at once, and not number by number.
fn orbits(orbits: &api::Orbits) -> JsValue {
    let [result, state] = [(); 2].map(|()| JsValue::from(Object::new()));
    for (name, values) in &orbits.state {
        set(&state, name, &Float64Array::from(values.as_slice()));
    }
    set(&result, "value", &Float64Array::from(orbits.value.as_slice()));
    set(&result, "state", &state);
    result
}

/// A call that the workers share has `{options, worker, workers}` for its parts, and `{options, parts}` to join them.
fn share(shared: &JsValue) -> [usize; 2] {
    ["worker", "workers"].map(|key| arguments::get(shared, key).as_f64().unwrap_or_default() as usize)
}

fn packed(parts: &impl serde::Serialize) -> Result<JsValue, Error> {
    let bytes = postcard::to_allocvec(parts).map_err(|error| Error::new(error.to_string()))?;
    Ok(Uint8Array::from(bytes.as_slice()).into())
}

/// All that the workers have [`packed`], in order.
fn parts<T: serde::de::DeserializeOwned>(shared: &JsValue) -> Result<Vec<T>, Error> {
    let mut parts = Vec::new();
    for bytes in Array::from(&arguments::get(shared, "parts")) {
        let some: Result<Vec<T>, _> = postcard::from_bytes(&Uint8Array::new(&bytes).to_vec());
        parts.extend(some.map_err(|error| Error::new(error.to_string()))?);
    }
    Ok(parts)
}

fn ensemble_options(shared: &JsValue) -> Result<api::EnsembleOptions, Error> {
    fields(&arguments::get(shared, "options"), "options")
}

fn strategy_options(shared: &JsValue) -> Result<api::StrategyOptions, Error> {
    fields(&arguments::get(shared, "options"), "options")
}

fn table(table: &api::Table) -> Result<JsValue, Error> {
    // A column may be called __proto__, which an assignment would lose.
    let column = |(name, values): &(String, _)| Ok(Array::of2(&name.into(), &plain(values)?));
    let (result, columns) = (Object::new(), table.columns.iter().map(column).collect::<Result<Array, Error>>()?);
    set(&result, "columns", &Object::from_entries(&columns).unwrap_or_default());
    set(&result, "notes", &plain(&table.notes)?);
    Ok(result.into())
}

#[wasm_bindgen(raw_module = "./simulation.js")]
extern "C" {
    /// `names` has a line for each series that follows the times in `numbers`.
    #[wasm_bindgen(js_name = makeSimulation)]
    fn make_simulation(names: &str, numbers: &[f64], events: JsValue) -> JsValue;
}

/// A short run takes no longer than a few dozen calls to JavaScript, so the result is handed over in one.
fn simulation(run: &Simulation) -> Result<JsValue, Error> {
    let names: Vec<&str> = run.values.keys().map(String::as_str).collect();
    let series: Vec<&[f64]> = [&run.t].into_iter().chain(run.values.values()).map(Vec::as_slice).collect();
    Ok(make_simulation(&names.join("\n"), &series.concat(), plain(&run.events)?))
}
