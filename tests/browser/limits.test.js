// What lies at each limit works, and what lies past it is refused by name. This runs in the browser, where the stack is small.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { visit } from "./site.js";

const range = (count) => Array.from({ length: count }, (_, k) => k);
const decay = (rate, more = "") => `x' = ${rate}\nx(0) = 1\ntime 0 to 1\n${more}`;
const ring = (count) => range(count).map((k) => `x${k}' = x${(k + 1) % count} - 2*x${k}\nx${k}(0) = 1\n`).join("") + "time 0 to 1";
const padded = (bytes) => decay("-x", "#").padEnd(bytes, "a");
const chain = (count, line) => range(count).map((k) => line(k + 1, k)).join("\n");

/** Each is a model whose first variable is 1/e at the end. */
const WITHIN = {
  "64 KB of text": padded(65536),
  "100 variables": ring(100),
  "brackets 200 deep": decay(`${"(".repeat(200)}-x${")".repeat(200)}`),
  "a sum of 20,000 terms": decay(`-(${range(20000).map(() => "x").join("+")})/20000`),
  "a product of 20,000 factors": decay(`-x*${range(20000).map(() => "a").join("*")}`, "a = 1"),
  "a chain of 3,000 formulas": decay("-f3000", `f0 = x\n${chain(3000, (k, before) => `f${k} = f${before} + 0*t`)}`),
  "formulas that double at each level": decay("-f60", `f0 = x\n${chain(60, (k, before) => `f${k} = (f${before} + f${before})/2`)}`),
};

const PAST = [
  [padded(65537), /64 KB/],
  [ring(101), /100 variables/],
  [decay(`${"(".repeat(201)}-x${")".repeat(201)}`), /200/],
  [decay(`${"-(".repeat(10000)}x${")".repeat(10000)}`), /200/],
  [decay(`x${"^x".repeat(20000)}`), /200/],
  [decay("f60(x)", `f0(u) = sin(u)\n${chain(60, (k, before) => `f${k}(u) = f${before}(f${before}(u))`)}`), /limit|too/],
  [decay("f(x)", "f(u) = f(u - 1)"), /itself/],
  [decay("f(x)", "f(u) = g(u)\ng(u) = f(u)"), /itself|each other|circle/],
];

function base62(bytes) {
  const digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
  const block = (at) => {
    const part = bytes.subarray(at, at + 8);
    const [number, width] = [BigInt(`0x${part.toString("hex")}`), [2, 3, 5, 6, 7, 9, 10, 11][part.length - 1]];
    return range(width).map((k) => digits[(number / 62n ** BigInt(width - 1 - k)) % 62n]).join("");
  };
  return range(Math.ceil(bytes.length / 8)).map((k) => block(8 * k)).join("");
}

for (const [name, source] of Object.entries(WITHIN)) {
  visit(`${name}: it is solved, analysed, exported and shown`, async (open) => {
    const creel = await open("");
    const { values } = await creel.call("simulate", { source }, { times: [1] });
    assert.ok(Math.abs((values.x ?? values.x0)[0] - Math.exp(-1)) < 1e-6);
    const refusals = await Promise.all([creel.call("equilibria", { source }), creel.call("exportCode", { source }, "python")].map((call) => call.then(() => "", String)));
    assert.doesNotMatch(refusals.join(), /fault of its own|unexpectedly/);
    for (const view of ["simulate", "equilibria", "equations"]) {
      await creel.go(await creel.call("link", { source, view }));
      await creel.isSound();
    }
  });
}

visit("model text past a limit is refused by name", async (open) => {
  const creel = await open("");
  for (const [source, message] of PAST) await assert.rejects(creel.call("simulate", { source }), message, source.slice(0, 30));
});

visit("a link that unpacks to a gigabyte is refused", async (open) => {
  const creel = await open("");
  assert.equal((await creel.call("scenario", `#v=1&src=${base62(deflateSync(decay("-x")))}`)).source, decay("-x"));
  await assert.rejects(creel.call("scenario", `#v=1&src=${base62(deflateSync(Buffer.alloc(1e9, "#"), { level: 9 }))}`), /64 KB/);
});

visit("a run that can never finish ends in a sentence, and the page answers meanwhile", async (open) => {
  const creel = await (await open("")).goTyped("x' = 1e6*y; y' = -1e6*x; x(0) = 1; y(0) = 0; time 0 to 1e9");
  await creel.says(/budget|steps/);
  await creel.isSound();
  await creel.button("Equilibria").click();
  await creel.shows(".view", /x|equilibri/);
});

visit("a table at its limit is read", async (open) => {
  const creel = await open("");
  const read = (extra) =>
    creel.page.evaluate(async (extra) => (await creel.readTable(`t,x\n${"123456789,123456789\n".repeat(1048575)}`.padEnd(20 * 2 ** 20 + extra, "\n"))).columns.x.length, extra);
  assert.equal(await read(0), 1048575);
  await assert.rejects(read(1), /20 MB/);
});
