import assert from "node:assert/strict";
import { PHONE, eventually, visit } from "./site.js";

const ENRICHED = "x' = x(1 - x/K) - x y/(4 + x); y' = 0.5x y/(4 + x) - 0.2y; population x, y; x(0) = 5; y(0) = 2; K = 12";
const portrait = (creel) => creel.page.locator(".card", { hasText: /Phase (portrait|line)/ });

for (const [screen, options] of [["a laptop", {}], ["a phone", PHONE]]) {
  visit(`every model's equilibria open on ${screen}`, async (open) => {
    const creel = await open("", options);
    for (const { id } of await creel.call("models")) {
      await creel.go(`#v=1&model=${id}&view=equilibria`);
      // Nothing can be proved next to a threshold that holds the stock, or a ratio of two zeros.
      const isSingular = ["threshold", "ratio-dependent"].includes(id);
      await creel.shows(".view", isSingular ? /Creel found \d equilibria/ : /proves that there is no other|has (cycles and )?no equilibria/);
      await creel.isSound();
    }
  });
}

visit("the list names each equilibrium, and choosing one shows its working", async (open) => {
  const creel = await open("#v=1&model=modified-effort&view=equilibria");
  await creel.shows("tr.chosen", /all present\s+the run goes here\s+stable spiral\s+15\.223\s+41\.444\s+57\.629/);
  await creel.shows(".roots", /−0\.24669\s+0\.344[^]*Routh-Hurwitz/);
  assert.equal(await creel.page.locator(".jacobian mtable").count(), 2);
  await creel.page.getByRole("radio", { name: "no birds" }).check();
  await creel.shows(".lead .sentence", /the birds can invade/);
  await creel.linkIs(/equilibrium=2/);
});

visit("the list keeps up with a slider, through a merging pair to none", async (open) => {
  const creel = await open();
  await creel.goTyped("x' = x(1 - x/100) - h; population x; x(0) = 60; h = 24.999 [0, 40]", "&view=equilibria");
  await creel.says(/2 equilibria.*about to merge/);
  await creel.drag("h", 0.9, () => creel.says(/There is no equilibrium/));
  await creel.shows(".long-run", /x falls to zero and stays there/);
});

visit("a line of equilibria, and a model that drifts, are called what they are", async (open) => {
  const creel = await open();
  await creel.goTyped("S' = -S I; I' = S I - I; population S, I; S(0) = 3; I(0) = 1", "&view=equilibria");
  await creel.says(/line or surface of equilibria/);
  await creel.goTyped("x' = t - x; x(0) = 1", "&view=equilibria");
  await creel.shows(".view", /change with the time/);
});

visit("a state with no Jacobian is listed, with the reason", async (open) => {
  const creel = await open("#v=1&model=threshold&view=equilibria");
  await creel.shows("tr.chosen", /the run goes here\s+stable, at a threshold\s+40/);
  await creel.shows(".lead .sentence", /holds the run on its threshold.*It is stable/);
  await creel.go("#v=1&model=ratio-dependent&preset=collapse&view=equilibria&equilibrium=1");
  await creel.shows("tr.chosen", /none present\s+the run goes here\s+unstable/);
  await creel.shows(".lead .sentence", /every rate tends to zero.*may still end here/);
  await creel.isSound();
});

visit("global stability is proved for the food chain, and not claimed from samples", async (open) => {
  const creel = await open("#v=1&model=food-chain&view=equilibria");
  await creel.shows(".card:not(.lead) .sentence", /weights 1, 0\.6667 and 13\.33.*proves it globally stable/);
  await creel.goTyped(ENRICHED, "&view=equilibria");
  await creel.shows(".card:not(.lead) .sentence", /rises at x = /);
});

visit("the strip of delays can be clicked", async (open) => {
  const creel = await open("#v=1&model=delayed-both&view=equilibria");
  await creel.shows(".card:not(.lead)", /17\.6262\s+0\.057756[^]*One loss of stability.*17\.626/);
  await creel.button(/^unstable from 17\.63/).click();
  await creel.shows(".lead .sentence", /It is unstable/);
  await creel.linkIs(/p\.tau=2\d/);
});

visit("a plane has its flow and its cycle, and a click starts another run", async (open) => {
  const creel = await open();
  await creel.goTyped(ENRICHED);
  await creel.shows(".card:not(.lead) .key", /unstable[^]*x′ = 0[^]*y′ = 0[^]*separatrix[^]*limit cycle/);
  assert.match(await portrait(creel).innerText(), /limit cycle of period \d/);
  const before = await creel.pictures();
  await portrait(creel).locator("canvas").click();
  await creel.linkIs(/s\.x=[\d.]+&s\.y=/);
  assert.notDeepEqual(await creel.pictures(), before);
  assert.deepEqual(await (await open(creel.page.url())).pictures(), await creel.pictures());
  await creel.button("Clear the other runs").click();
  assert.deepEqual(await creel.pictures(), before);
});

visit("nullclines are left out where they mean nothing", async (open) => {
  const creel = await open();
  for (const keys of ["model=delayed-both", "model=food-chain&axes=N1,N2"]) {
    await creel.go(`#v=1&${keys}`);
    assert.doesNotMatch(await creel.text(".key"), /= 0/);
  }
});

visit("one variable gets a phase line, and three a box that turns", async (open) => {
  const creel = await open("#v=1&model=schaefer");
  await portrait(creel).locator("canvas").click();
  await creel.linkIs(/i\.x=/);
  await creel.go("#v=1&model=food-chain");
  const before = await creel.pictures();
  await portrait(creel).locator("canvas").dragTo(portrait(creel).locator("canvas"), { targetPosition: { x: 60, y: 150 } });
  await creel.linkIs(/turn=/);
  assert.notDeepEqual(await creel.pictures(), before);
});

visit("a slow run goes to the worker, and is cancelled without showing", async (open) => {
  const creel = await open();
  await creel.goTyped("x' = w y; y' = -w x; x(0) = 1; y(0) = 0; w = 0");
  await creel.type("w", "1e6");
  await creel.says(/So far the run has reached/);
  await creel.type("w", "0");
  await creel.says(/x stays at 1/);
  await creel.type("w", "30");
  await creel.says(/By t = 100, x swings/);
  assert.equal(creel.page.workers().length, 1);
});

for (const [how, beforeLoad] of [
  ["cannot be made", () => (window.Worker = class { constructor() { throw new DOMException("refused", "SecurityError"); } })],
  ["fails to start", () => (window.Worker = class { postMessage() { setTimeout(() => this.onerror(new Event("error"))); } terminate() {} })],
]) {
  visit(`the analyses run on the page where a worker ${how}`, async (open) => {
    const creel = await open("#v=1&model=delayed-both&view=equilibria", { beforeLoad });
    await creel.shows(".card:not(.lead)", /17\.626/);
    const { points } = await creel.call("criticalDelays", { model: "delayed-both" }, { parameter: "tau", to: 100 });
    await eventually(() => assert.equal(points[0].crossings[0].delay.toFixed(6), "17.626177"));
  });
}

visit("equilibria states its region, and refuses what has none", async (open) => {
  const creel = await open();
  const { points, complete, continuum, region } = await creel.call("equilibria", { model: "schaefer" });
  assert.deepEqual([points.map((point) => point.stability), complete, continuum, region.x[0]], [["unstable", "stable"], true, false, 0]);
  await assert.rejects(creel.call("equilibria", { source: "x' = t - x\nx(0) = 1" }), /no equilibria/);
  await assert.rejects(creel.call("criticalDelays", { model: "delayed-both" }, { parameter: "r", to: 1 }), /r does not set a delay/);
});
