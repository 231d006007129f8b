// Exported models with noise, run in the real programs. Their draws are not Creel's, so one long run has to have the
// moments that are known for it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { visit } from "../browser/site.js";
import { LANGUAGES, isInstalled, runIn } from "./peers.js";

const same = (row) => row[1];
const step = (row, last) => row[1] - last[1];

/** Each has a model, a number from each row and the row before, and that number's mean and deviation. */
const CASES = {
  "an autoregression": ["x(t+1) = 0.3 x + g; g = 7 + 2 w; noise w; x(0) = 10; time 0 to 500", same, 10, 2 / Math.sqrt(0.91)],
  "two sources in a rate": ["x' = 2 (5 - x) + w + f(v); f(u) = 2 u + w; noise w, v; x(0) = 5; time 0 to 500", same, 5, Math.SQRT2],
  "Itô's sense": ["x' = x w; noise w; population x; x(0) = 1; time 0 to 500", (row, last) => Math.log(row[1] / last[1]), -0.5, 1, ["xpp"]],
  "a small population": ["x' = 2 (1 - x) + sqrt(x) w; noise w; population x; x(0) = 1; time 0 to 500", same, 1, 0.5],
  "noise in an event": ["x' = 0; every 1 from 0.5: x = x + 3 w + w; noise w; x(0) = 0; time 0 to 500", step, 0, 4],
  "noise in a rate and an event": ["x' = 3 v; every 1 from 0.5: x = x + 4 w; noise w, v; x(0) = 0; time 0 to 500", step, 0, 5],
  "a delay": ["x' = -x(t - 0.5) + w; noise w; x(0) = 0; time 0 to 1000", same, 0, Math.sqrt((1 + Math.sin(0.5)) / (2 * Math.cos(0.5))), ["octave"]],
};

for (const language of LANGUAGES) {
  if (!isInstalled(language)) test.skip(`${language} is not installed`);
  else
    visit(`exported ${language} has the moments of its noise`, async (open) => {
      const creel = await open("");
      for (const model of ["variable-sea", "salmon-run", "reserve-insurance"]) {
        const rows = await runIn(language, await creel.call("exportCode", { model }, language));
        assert.ok(rows.length > 40 && rows.flat().every((value) => value >= 0), model);
      }
      // Octave has no delays, and XPPAUT's output has too few decades for a stock that dwindles.
      for (const [name, [text, measure, mean, sd]] of Object.entries(CASES).filter(([, [, , , , unfit]]) => !unfit?.includes(language))) {
        const script = await creel.call("exportCode", { source: text.replaceAll("; ", "\n") }, language);
        const rows = (await runIn(language, script)).filter(([t]) => Math.abs(t - Math.round(t)) < 1e-3);
        const values = rows.slice(1).map((row, k) => measure(row, rows[k]));
        const average = (numbers) => numbers.reduce((sum, number) => sum + number) / numbers.length;
        const got = [average(values), Math.sqrt(average(values.map((value) => (value - average(values)) ** 2)))];
        console.log(`${language} ${name}: ${got.map((figure) => figure.toFixed(3))} against ${mean}, ${sd.toFixed(3)}`);
        // These are about four standard errors.
        assert.ok(values.length === 500 && Math.abs(got[0] - mean) < 0.24 * sd && Math.abs(got[1] / sd - 1) < 0.16, name);
      }
    });
}
