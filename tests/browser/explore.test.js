import assert from "node:assert/strict";
import { PHONE, visit } from "./site.js";

visit("every model's diagram opens", async (open) => {
  const creel = await open("", PHONE);
  for (const { id } of await creel.call("models")) {
    await creel.go(`#v=1&model=${id}&view=explore`);
    await creel.says(/\w/);
    await creel.isSound();
  }
});

visit("the diagram names its points, a click sets the slider, and the marker needs no new work", async (open) => {
  const creel = await open("#v=1&model=modified-effort&view=explore");
  await creel.says(/Above α₂ = 52\.85 the birds die out/);
  const [before] = await creel.pictures();
  await creel.page.locator(".lead canvas").click({ position: { x: 400, y: 100 } });
  await creel.linkIs(/p\.alpha2=6\d/);
  assert.equal(await creel.page.locator(".lead.old").count(), 0);
  assert.notEqual((await creel.pictures())[0], before);
  await creel.page.getByLabel("Parameter to vary").selectOption({ label: "along d" });
  await creel.says(/d = 0/);
});

visit("a cycle's onset and chaos are told", async (open) => {
  const creel = await open("#v=1&model=hastings-powell&view=explore");
  await creel.says(/b₁ = 2\.114.*grows gently.*does not repeat/);
});

visit("a map comes coarse first, on every core, with its curves", async (open) => {
  const creel = await open("#v=1&model=delayed-both&view=explore");
  await creel.button("Map it against E").click();
  await creel.page.waitForFunction(() => document.querySelector(".patch") && document.querySelector("[aria-label=Sharpening]"));
  await creel.settled();
  await creel.shows(".card:has(.patch)", /steady, all present[^]*cycling, all present[^]*Hopf/);
  assert.equal(creel.page.workers().length, await creel.page.evaluate(() => Math.min(8, navigator.hardwareConcurrency)));
  await creel.page.getByLabel("What the map shows").selectOption({ label: "rent" });
  await creel.shows(".card:has(.patch)", /mean of the rent goes from/);
});

visit("a map is cancelled when it is closed or its inputs change", async (open) => {
  const beforeLoad = () => {
    const post = Worker.prototype.postMessage;
    window.sent = { calls: 0, cancels: 0 };
    Worker.prototype.postMessage = function (message) {
      window.sent[message.call ? "calls" : "cancels"] += Number("id" in message);
      post.call(this, message);
    };
  };
  const creel = await open("#v=1&model=hastings-powell&view=explore&plot=z", { beforeLoad });
  await creel.button("Map it against a₁").click();
  await creel.page.getByRole("progressbar", { name: "Sharpening" }).waitFor();
  await creel.button("Close").click();
  await creel.settled();
  const { calls, cancels } = await creel.page.evaluate(() => window.sent);
  assert.ok(cancels > 0);
  await creel.call("equilibria", { model: "quota" });
  assert.equal(await creel.page.evaluate(() => window.sent.calls), calls + 1);
});

visit("basins and sensitivities", async (open) => {
  const creel = await open("#v=1&model=competition&preset=either-wins");
  await creel.page.getByLabel("Show basins").check();
  await creel.shows(".card:has(.patch)", /to \(90, 0\).*to \(0, 80\)/);
  await creel.go("#v=1&model=schaefer&view=explore");
  await creel.shows(".view", /A rise of 1% in K raises the equilibrium level of the stock by 1%/);
});

visit("bifurcations gives branches as series, and a whole map from its parts", async (open) => {
  const creel = await open("");
  const { branch, outcomes, stocks } = await creel.page.evaluate(async () => {
    const ask = (show) => window.creel.bifurcations({ model: "schaefer", time: [0, 500] }, { parameter: "E", from: 0, to: 2e5, map: { parameter: "r", from: 0.4, to: 1.2, size: 3, show } });
    const [plain, shown] = [await ask(), await ask("x")];
    return { branch: plain.branches[0].state.x.constructor.name, outcomes: plain.map.outcomes, stocks: [...shown.map.values].map((x) => Math.round(x / 1000)) };
  });
  assert.deepEqual([branch, stocks], ["Float64Array", [600, 0, 0, 600, 225, 0, 600, 350, 100]]);
  assert.deepEqual(outcomes, stocks.map((x) => (x ? "steady, stock present" : "no stock")));
  await assert.rejects(creel.call("bifurcations", { model: "quota" }, { parameter: "h", map: { parameter: "r", sise: 3 } }), /Did you mean size/);
});

const UNARY = "exp ln log10 sqrt abs sign floor sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split(" ");
const OTHERS = ["-u", "u^2", "u^v", "u/v", "min(u, v)", "max(u, v)", "mod(u, v)", "u < v", "u <= v", "u == v", "if(u > 0, v, ln(u))", "if(ln(u), 1, 2)", "sqrt(u) < 1", "min(sqrt(u), 1)", "x'"];
const EVERY_OPERATOR = `u' = v\nv' = -u\nu(0) = 2\nv(0) = 0\nx' = -x\nx(0) = 1\npopulation x\n${[...UNARY.map((name) => `${name}(u)`), ...OTHERS].map((formula, k) => `f${k} = ${formula}`).join("\n")}`;

visit("generated code and the tape give the same numbers, to the last bit", async (open) => {
  const watch = (forbidden) => `window.compiled = 0; const { Module } = WebAssembly;
    WebAssembly.Module = function (bytes) { window.compiled++; if (${forbidden}) throw new WebAssembly.CompileError("forbidden"); return new Module(bytes); };`;
  const both = [await open("", { beforeLoad: watch(false) }), await open("", { beforeLoad: watch(true) })];
  const scenarios = [...(await both[0].call("models")).map(({ id }) => ({ model: id })), { source: EVERY_OPERATOR }];
  for (const scenario of scenarios) {
    const last = async (scenario) => {
      for (let k = 0; k < 30; k++) await creel.simulate(scenario, { rtol: 1e-12 });
      return Object.values((await creel.simulate(scenario)).values).map((series) => [...series].join());
    };
    assert.deepEqual(await both[0].page.evaluate(last, scenario), await both[1].page.evaluate(last, scenario), scenario.model);
  }
  assert.ok((await both[0].page.evaluate(() => window.compiled)) >= scenarios.length);
});

visit("a conserved total is kept to, and can be swept", async (open) => {
  const creel = await open("#v=1&model=plankton&view=explore");
  await creel.says(/The total N \+ P \+ Z is conserved/);
  await creel.page.getByLabel("Parameter to vary").selectOption({ label: "along the total N + P + Z" });
  await creel.linkIs(/along=total/);
  await creel.says(/0\.75 the zooplankton die/);
  await creel.page.locator(".lead canvas").click({ position: { x: 400, y: 100 } });
  await creel.linkIs(/i\.N=/);
});
