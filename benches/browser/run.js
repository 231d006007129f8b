// Prints the figures of docs/speed.md. Usage: node benches/browser/run.js SITE BY_HAND_WASM THE_SAME_WITHOUT_SIMD

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { serve } from "../../scripts/lib/server.js";
import { PROBLEMS, followWithAuto, hasAuto } from "./auto.js";

const tools = createRequire(new URL("../../tests/browser/", import.meta.url));
const [dist, byHand, withoutSimd] = process.argv.slice(2);
const site = await serve(dist);
const browser = await tools("playwright-core").chromium.launch({ executablePath: process.env.CHROMIUM });
const peer = tools("esbuild").buildSync({ entryPoints: [tools.resolve("dopri")], bundle: true, globalName: "dopri", write: false }).outputFiles[0].text;
const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, serviceWorkers: "block" });
const call = (name, ...args) => page.evaluate(([name, args]) => window.bench[name](...args), [name, args]);
const report = (what, ...figures) => console.log(what.padEnd(44), figures.map((part) => part.toPrecision?.(3) ?? part).join(" "));

async function open(link) {
  await page.goto("about:blank");
  await page.goto(site.url + link);
  await page.waitForFunction(() => window.creel && !document.querySelector("[aria-busy=true]"));
  await page.addScriptTag({ content: peer });
  await page.addScriptTag({ path: fileURLToPath(new URL("in_page.js", import.meta.url)) });
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Chromium ${browser.version()}`);
const fetched = new Set();
page.on("request", (request) => request.url().startsWith(site.url) && fetched.add(request.url().slice(site.url.length).split("#")[0] || "index.html"));
await open("");
const sizes = [...fetched].map((file) => [file, gzipSync(readFileSync(`${dist}/${file}`), { level: 9 }).length / 1000]);
const total = (pattern) => sizes.filter(([file]) => pattern.test(file)).reduce((sum, [, size]) => sum + size, 0);
const [everything, later] = [total(/./), total(/creel-(engine|views)|workers?\.js|runner\.js|simulation\.js|(math|-rare)\.woff2/)];
report("Downloaded before the first plot, gzipped", (everything - later).toFixed(), "KB, of which the module is", total(/page_bg/).toFixed(), "and fonts", total(/text\.woff2$/));
report("Downloaded after it", later.toFixed(), "KB, of which the engine is", total(/engine_bg/).toFixed(), "and the views", total(/views_bg/).toFixed());

for (const id of ["food-chain", "delayed-both", "modified-effort"]) {
  const [ours, theirs] = await call("simulate", id);
  report(`simulate ${id}`, ours, "ms against", theirs, "ms:", theirs / ours, "times as fast");
}
const [typed, one, two] = await call("typed", [...readFileSync(byHand)]);
report("A typed model against Rust", typed, "ms against", one, "ms:", typed / one, "times as long");
report("Two runs in SIMD lanes", (2 * one) / two, "times as fast as one after the other");
const [ours, theirs, whole] = await call("map", 100, true);
report("A map of 100 by 100 runs", ours, "ms against", theirs, "ms:", theirs / ours, "times as fast");
report("  with the peer at 500 points a run", whole, "ms:", whole / ours, "times as fast");
report("Ten times the cells", (await call("map", 316))[0] / ours, "times as long");
const [short, long] = await call("spans");
report("Ten times the time span", long / short, "times as long");
const [shared, alone, plain, tenfold, memory, tenfoldMemory] = await call("ensemble", 20_000);
report("An ensemble of 20,000 runs of 100 steps", shared, "ms against", plain, "ms:", plain / shared, "times as fast");
report("  on one core", alone, "ms:", plain / alone, "times as fast");
report("Ten times the runs", tenfold / shared, "times as long, in", tenfoldMemory / 1e6, "MB against", memory / 1e6);
const [vector, scalar] = await call("lanes", [byHand, withoutSimd].map((file) => [...readFileSync(file)]));
report("Its steps in SIMD lanes, without the draws", vector, "ms against", scalar, "ms, which would save", (100 * (scalar - vector)) / alone, "% of it");
for (const problem of PROBLEMS) {
  const [milliseconds, points] = await call("cycles", problem.model, problem.options);
  report(`A branch of cycles of ${problem.model}`, milliseconds, "ms");
  if (!hasAuto) continue;
  const auto = followWithAuto(problem);
  const gap = ({ kind, value }) => Math.min(...points.filter((point) => point.kind === kind).map((point) => Math.abs(point.value / value - 1)));
  report("  AUTO-07p, native and told where to start", auto.milliseconds, "ms, with points that differ by", Math.max(...auto.points.map(gap)));
}

const firsts = [];
while (firsts.length < 5) firsts.push(await open("#v=1&model=food-chain&view=explore&plot=N1").then(() => call("firstPicture")));
report("A map's first picture, median of five", firsts.sort((a, b) => a - b)[2], "ms");
const [diagram, loop] = await call("orbits");
report("An orbit diagram of 1,000 by 1,000", diagram, "ms against", loop, "ms by hand:", loop / diagram, "times as fast");
const dots = [];
while (dots.length < 5) dots.push(await open("#v=1&model=ricker").then(() => call("firstDots")));
const [firstDots, lastDots] = dots.sort((a, b) => a[0] - b[0])[2];
report("Its first picture, median of five", firstDots, "ms, and the last", lastDots, "ms");
await open("#v=1&model=quota");
const [drawn, pause] = await call("table", 100_000);
report("A table of 100,000 rows, read and drawn", drawn, "ms, with a longest pause of", pause, "ms");
for (const [id, slider] of [["modified-effort", "alpha2"], ["food-chain", "E1"], ["rosenzweig-macarthur", "K"], ["delayed-both", "tau"]]) {
  await open(`#v=1&model=${id}`);
  await call("frames", slider, 120);
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setCPUThrottlingRate", { rate: 4 });
  const [idle, dragged] = [await call("frames", null, 120), await call("frames", slider, 240)];
  await session.send("Emulation.setCPUThrottlingRate", { rate: 1 });
  report(`Dragging ${id}, CPU slowed 4 times`, (100 * dragged) / idle, "% of", idle, "frames a second");
}
await open("#v=1&model=modified-effort");
for (const [moves, total] of [[1000, "1,000"], [9000, "10,000"], [10000, "20,000"]]) report(`Memory after ${total} moves`, (await call("moves", "alpha2", moves)) / 1e6, "MB");
await browser.close();
site.close();
