// The examples that come with Debian's XPPAUT, read where they lie. Each is refused, or gives XPPAUT's own result.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { visit } from "../browser/site.js";
import { hasEvents, hasNoise, isInstalled, isStepped, reference, runIn, variablesOf, worst, worstBetweenJumps } from "./peers.js";

const EXAMPLES = "/usr/share/doc/xppaut/examples/ode";
const TOLERANCE = 1e-3;
/** What makes a file more than plain differential equations, flags and arrays. This is judged apart from Creel's own reading of it. */
const NOT_PLAIN = /\(t\+1\)|meth\w*=d|int[{[]|\b(ran|normal|del_shft|hom_bcs)\(|^\s*(wiener|markov|tab\w*|volt\w*|special|export|solve?|mksol) |^0 *=/im;

const isPlain = (text) => /^\w+('|\/dt) *=/im.test(text) && !NOT_PLAIN.test(text.replace(/#.*/g, ""));

/** The file as one fine run of 200 rows, so that what differs is the reading of it and not a solver's error. */
function finely(text, span, isMap) {
  const steps = /delay\(/i.test(text) ? 10_000 : /^global /im.test(text) ? 4000 : 1000;
  const method = /meth\w*=(cv|st|g)/i.test(text) ? `cvode,toler=1e-10,atoler=1e-10,dt=${span / 200 / steps},nout=1` : `rungekutta,dt=${span / 200 / steps},nout=${steps},njmp=${steps}`;
  const [body] = text.replace(/\r|\\\s*\n/g, "").replace(/^(set|only) .*/gim, "").split(/^\s*d(?:one?)?\s*$/im);
  return `${body}\n@ meth=${isMap ? "discrete,nout=1,njmp=1" : method},total=${span},trans=-1e9,bound=1e30,maxstor=250000,poimap=none,range=0,output=output.dat\ndone\n`;
}

if (!isInstalled("xpp") || !existsSync(EXAMPLES)) test.skip("XPPAUT's examples are not installed");
else
  visit("XPPAUT's examples give its own results, or are refused", async (open) => {
    const creel = await open("");
    const [agreed, refused, misread] = [[], [], []];
    const files = readdirSync(EXAMPLES).filter((name) => name.endsWith(".ode")).map((name) => [name, readFileSync(join(EXAMPLES, name), "latin1")]);
    for (const [name, text] of files) {
      const imported = await creel.call("importOde", text).catch((error) => error);
      if (imported instanceof Error) {
        assert.match(imported.message, /On line \d+/, name);
        refused.push(name);
        continue;
      }
      const { source } = imported;
      // XPPAUT's draws are not Creel's. The reading of noise is checked by its moments, in the tests of the API.
      if (hasNoise(source)) continue;
      const [start, end] = source.match(/^time (\S+) to (\S+)/m).slice(1).map(Number);
      if (isStepped(source)) {
        // A chaotic map doubles a rounding error at each step, so only the first steps can agree.
        const steps = Math.min(20, Math.floor(end - start));
        const { run } = await reference(creel, { source }, variablesOf(source), [start, start + steps], steps, TOLERANCE);
        const rows = await runIn("xpp", finely(text, steps, true)).catch(() => []);
        const [error, where] = worst(rows, run, variablesOf(source));
        (rows.length === steps + 1 && error < TOLERANCE ? agreed : misread).push(`${name} (${where}, ${rows.length} rows, off by ${error})`);
        continue;
      }
      if (hasEvents(source)) {
        const rows = await runIn("xpp", finely(text, end - start)).catch(() => []);
        const [error, where, count] = await worstBetweenJumps(creel, { source }, source, rows, 1e-4);
        (count > 150 && error < TOLERANCE ? agreed : misread).push(`${name} (${where}, ${count} rows, off by ${error})`);
        continue;
      }
      const over = async (span) => ({ span, ...(await reference(creel, { source }, variablesOf(source), [start, start + span], 200, TOLERANCE / 100)) });
      const whole = await over(end - start);
      const { span, run, sure } = whole.sure > 50 ? whole : await over(((end - start) * whole.sure) / 200);
      const all = await runIn("xpp", finely(text, span)).catch(() => []);
      // CVODE writes every step, whatever it is told.
      const rows = all.filter((_, k) => k % Math.max(1, Math.round(all.length / 200)) === 0);
      const [error, where] = worst(rows.slice(0, sure), run, variablesOf(source));
      (rows.length >= sure && sure > 10 && error < TOLERANCE ? agreed : misread).push(`${name} (${where}, ${rows.length} rows, off by ${error})`);
    }
    const plainRefused = files.filter(([name, text]) => refused.includes(name) && isPlain(text)).map(([name]) => name);
    console.log(`Of ${files.length} files ${agreed.length} agree and ${refused.length} are refused. Plain but refused: ${plainRefused}`);
    assert.deepEqual(misread, []);
    assert.ok(agreed.length >= 0.95 * (agreed.length + plainRefused.length), `plain files refused: ${plainRefused}`);
  });
