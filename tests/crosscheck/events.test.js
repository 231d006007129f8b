// Models with events: their exported code run in the real programs, and XPPAUT's flags imported.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { visit } from "../browser/site.js";
import { LANGUAGES, hasEvents, hasNoise, isInstalled, isStepped, runIn, worstBetweenJumps } from "./peers.js";

const TOLERANCE = 1e-4;
/** XPPAUT finds the moment of a flag only to within one of its steps. */
const XPP_TOLERANCE = 1e-3;
/** Rows within this share of the span from a jump are not compared. */
const NEAR = 1e-4;
const STOCK = "x' = r*x*(1 - x/100); population x; x(0) = 50; r = 0.8";
const TYPED = {
  "a pulse and its total": `${STOCK}; h = u*x; u = 0.3; every 1: x = x - h, landed = landed + h; landed(0) = 0; time 1990 to 2010`,
  "a season": "x' = x*(1 - x) - open*x; x(0) = 1; open(0) = 0; period = 1; every period from -2.75: open = 1; every period from 3/4: open = 0; time 0 to 6",
  "order, and both ends": "a' = -a; b' = 1; a(0) = 1; b(0) = 2; at 0: a = 3; at -1: a = 9; every 0.1: a = b, b = a; at 0.3: a = 10*a; at 1: b = 0; time 0 to 1",
  "a cull": `${STOCK}; when x > 80: x = 40, culled = culled + x - 40; culled(0) = 0; time 0 to 10`,
  "a round threshold": "x' = 1; x(0) = 0; when x >= 2: x = 0; time 0 to 10",
  "a count that sets off another": "x' = v; v' = -x; x(0) = 1; v(0) = 0; n(0) = 0; when 0.2 < x < 0.9: n = n + 1; when n > 2: n = 0, v = 2*v; time 0 to 9",
  "emptied and refilled": "x' = -1; population x; x(0) = 5; at 1: x = x - 9; at 3: x = 2; when t > 6: x = 1; time 0 to 8",
  "a bouncing ball": "y' = v; v' = -2; y(0) = 1; v(0) = 0; when y < 0: v = -0.8*v; time 0 to 5",
  "names that clash": "run' = -any*run; run(0) = 1; any = 0.5; events = 2; rows = 1/4; every events: run = run + rows; time 0 to 9",
  "a delay": "x' = 0.5*x*(1 - x(t - 1)/100); population x; x(0) = 50; every 1.5: x = 0.5*x; time 0 to 10",
  "a jump that reads the last": "x' = -x; x(0) = 1; history x = 2; every 0.3 from 0: x = x + 0.5*x(t - 0.3); time 0 to 3",
  "steps": "x(t+1) = 1.5*x; x(0) = 1; n(0) = 0; at 0: x = 3; every 2: n = n + x; when x > 20: x = 1; time 0 to 20",
  "steps with a lag": "x(t+1) = x + x(t - 1); x(0) = 1; when x > 20: x = 1; time 0 to 20",
};
/** Octave takes some ten seconds over a flow, so it gets only these. */
const FOR_OCTAVE = ["order, and both ends", "a cull", "a delay", "steps", "steps with a lag"];
const FLAGS = {
  "one after another": "x'=k\ny'=0\nz'=0\npar k=1\n!j=2*k\nh=10*x\nglobal 1 {x-1} {x=x/4;k=k+0.1;y=x+k;z=h+j}",
  "downwards, from a zero": "x'=-v\nv'=x\nn'=0\ninit v=1\nglobal -1 x {x=x-0.1;n=n+1}",
  "at the start": "x'=-x\npar a=3\nglobal 0 t {x=a}",
  "a clock": "x'=-x\nnext'=0\ninit x=1,next=0.7311\nglobal 1 t-next {x=x+1;next=next+1.1317}",
  "one sets off another": "x'=1.013\ny'=0.1\nglobal 1 x-1 {x=0;y=y+0.6}\nglobal 1 y-1.5 {y=0;x=x-0.3}",
};

const sourceOf = (id) => readFileSync(new URL(`../../crates/core/src/library/models/${id}.creel`, import.meta.url), "utf8");

function isRefused(language, source) {
  const isDelayed = /\w\(t - /.test(source);
  return language === "xpp" ? isStepped(source) || /:.*\w\(t - /.test(source) : language !== "python" && isDelayed;
}

for (const language of LANGUAGES) {
  if (!isInstalled(language)) test.skip(`${language} is not installed`);
  else
    visit(`exported ${language} gives Creel's run through events`, async (open) => {
      const creel = await open("");
      const builtIn = (await creel.call("models")).map(({ id }) => [id, { model: id }, sourceOf(id)]);
      const typed = Object.entries(TYPED).map(([name, text]) => [name, { source: text.replaceAll("; ", "\n") }, text.replaceAll("; ", "\n")]);
      const faults = [];
      for (const [name, scenario, source] of [...builtIn, ...typed].filter(([, , text]) => hasEvents(text) && !hasNoise(text))) {
        if (language === "octave" && !FOR_OCTAVE.includes(name)) continue;
        if (isRefused(language, source)) {
          await assert.rejects(creel.call("exportCode", scenario, language), /Python/);
          continue;
        }
        const rows = await runIn(language, await creel.call("exportCode", scenario, language)).catch((error) => (faults.push(`${name}: ${error.message}`), []));
        const [error, where, count] = await worstBetweenJumps(creel, scenario, source, rows, NEAR);
        console.log(`${language} ${name}: ${error.toExponential(1)} over ${count} times`);
        if (count < (isStepped(source) ? 21 : 350) || !(error < (language === "xpp" ? XPP_TOLERANCE : TOLERANCE))) faults.push(`${name}: ${count} rows, ${where} off by ${error}`);
      }
      assert.deepEqual(faults, []);
    });
}

if (isInstalled("xpp"))
  visit("imported flags give XPPAUT's run", async (open) => {
    const creel = await open("");
    const faults = [];
    for (const [name, lines] of Object.entries(FLAGS)) {
      const text = `${lines}\n@ total=10,dt=0.00002,nout=1000,meth=rungekutta\ndone\n`;
      const { source } = await creel.call("importOde", text);
      // XPPAUT writes no column for a parameter, so one that a flag sets is left out.
      const written = source.replace(/, k = [^,]*/, "");
      const [error, where, count] = await worstBetweenJumps(creel, { source }, written, await runIn("xpp", text), NEAR);
      console.log(`flags, ${name}: ${error.toExponential(1)} over ${count} times`);
      if (count < 450 || !(error < XPP_TOLERANCE)) faults.push(`${name}: ${count} rows, ${where} off by ${error}`);
    }
    assert.deepEqual(faults, []);
  });
