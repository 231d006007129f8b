// The exported code of every built-in model, and of a few awkward typed ones, run in the real programs. Those with
// events are in `events.test.js`, and those with noise in `noise.test.js`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { visit } from "../browser/site.js";
import { LANGUAGES, hasEvents, hasNoise, isInstalled, isStepped, reference, runIn, variablesOf, worst } from "./peers.js";

const TOLERANCE = 1e-4;
/** Built-in models whose run slides along a switch, which only XPPAUT's script can follow. */
const SLIDING = ["threshold"];
const TYPED = {
  "a threshold passed once": "x' = x*(1 - x/100) - if(x > 40, 0.3*x, 0); population x; x(0) = 5; time 0 to 20",
  "names that clash": "dlambda/dt = gamma*e - E*lambda + in; dT/dt = -T + pass(lambda); pass(u) = u^2; gamma = 0.1; e = 3; E = 2; in = 0.5; lambda(0) = 1; T(0) = 2; time 0 to 5",
  "signs and powers": "x' = -x^2 + 2^-t - (-x)^2/3 + 2^3^0.1 - mod(-t, 3)/10 + abs(-x)/7; x(0) = 1; time 0 to 4",
  "a quota that empties the stock": "x' = r*x*(1 - x/100) - 30; population x; r = 1; x(0) = 80; time 1990 to 2020",
  "a quota in some years only": "x' = x*(1 - x/100) - if(2000 < t < 2010, 40, 0); population x; x(0) = 80; time 1990 to 2020",
  "a quota in large units": "x' = 0.5*x*(1 - x/1e9) - 2e8; y' = -y; population x, y; x(0) = 8e8; y(0) = 1; time 1990 to 2020",
  "a quota with a delay": "x' = 0.5*x*(1 - x(t - 1)/1e6) - 2e5; population x; x(0) = 8e5; time 0 to 30",
  "extinction under a logarithm": "x' = 0.5*x*ln(100/x) - 25; population x; x(0) = 80; time 0 to 30",
  "extinction under a root": "x' = 0.5*x*(1 - (x/100)^1.5) - c(x); c(u) = 3*sqrt(u); population x; x(0) = 80; time 0 to 30",
  "a closed season": "x' = x*(1 - x) - if(mod(t, 1) < 0.3, 0.8*x, 0) + 0.01*max(0, sin(t)); x(0) = 0.5; time 0 to 6",
  "two delays and a history": "x' = -x(t - 1) + 0.3*y(t - a); y' = x - y; a = 0.7; history x = cos(t); x(0) = 1; y(0) = 0.5; time 0 to 10",
  "a seasonal delay": "x' = 0.5*x*(1 - x(t - 2 - sin(t))/100); population x; x(0) = 5; time 0 to 30",
  "steps with a quota and a new value": "x(t+1) = 1.1*x - 30 + mod(t, 2); y(t+1) = y/2 + x(t+1); population x; x(0) = 170; y(0) = 0; time 1990 to 2020",
  "steps with a lag": "x(t+1) = x*exp(0.7*(1 - x(t - 2))); history x = 1 + t/9; x(0) = 0.3; time 0 to 40",
  "steps with lags in two variables": "x(t+1) = 0.5*x(t - 1) + 0.2*y(t - k) + 1; y(t+1) = 0.6*g(t - 2); g = x - y(t - 1)/4; k = 4; history y = k - t/1000; x(0) = 3; y(0) = 1; time 1990 to 2020",
  "classes in a ring, out of order": "index i = 0 to 4; index j = 0 to 4; x[0]' = -x[0] + x[4]; y[i]' = x[i] - y[i]*l[i] + g[i]; x[i]' = x[mod(i + 1, 5)] - x[i] - sum(j = 0 to i - 1, y[j])/9 for i = 1 to 4; l[4] = k; l[i] = 0.9*l[i+1] for i = 0 to 3; g[0] = 0; g[i] = sin(x[i-1]) for i = 1 to 4; k = 2; x[i](0) = i; y[i](0) = 1; time 0 to 5",
  "ages that move up together": "index a = 1 to 4; N[a]' = -m[a]*N[a]; m[a] = 0.5, 0.2, 0.2, 0.3; every 1: N[1] = 2*B/(1 + B), N[a] = N[a-1] for a = 2 to 4; B = sum(a = 3 to 4, N[a]); N[a](0) = 1; population N; time 0 to 6.1",
  "Greek and subscripts": "dN₁/dt = α*N₁*(1 - N₁) - h; h = β_long_name*N₁; α = 1; β_long_name = 0.2; N₁(0) = 0.1; time 0 to 9",
};

const sourceOf = (id) => readFileSync(new URL(`../../crates/core/src/library/models/${id}.creel`, import.meta.url), "utf8");

for (const language of LANGUAGES) {
  if (!isInstalled(language)) test.skip(`${language} is not installed`);
  else
    visit(`exported ${language} gives Creel's run`, async (open) => {
      const creel = await open("");
      const builtIn = (await creel.call("models")).map(({ id }) => [id, { model: id }, sourceOf(id)]);
      const typed = Object.entries(TYPED).map(([name, text]) => [name, { source: text.replaceAll("; ", "\n") }, text.replaceAll("; ", "\n")]);
      const faults = [];
      for (const [name, scenario, source] of [...builtIn, ...typed]) {
        if (hasEvents(source) || hasNoise(source)) continue;
        if (language === "octave" && !isStepped(source) && /\w\(t - /.test(source)) {
          await assert.rejects(creel.call("exportCode", scenario, language), /no solver for delay/);
          continue;
        }
        if (language !== "xpp" && SLIDING.includes(name)) {
          await assert.rejects(creel.call("exportCode", scenario, language), /rests on a switch/);
          continue;
        }
        const [names, { t }] = [variablesOf(source), await creel.call("simulate", scenario)];
        const { run, sure } = await reference(creel, scenario, names, [t[0], t.at(-1)], t.length - 1, TOLERANCE / 10);
        const rows = await runIn(language, await creel.call("exportCode", scenario, language)).catch((error) => (faults.push(`${name}: ${error.message}`), []));
        const [error, where] = worst(rows.slice(0, sure), run, names);
        console.log(`${language} ${name}: ${error.toExponential(1)} over ${sure} times`);
        if (rows.length !== t.length || sure < (isStepped(source) ? t.length : 100) || !(error < TOLERANCE)) faults.push(`${name}: ${rows.length} rows, ${where} off by ${error}`);
      }
      assert.deepEqual(faults, []);
    });
}
