import assert from "node:assert/strict";
import { PHONE, eventually, visit } from "./site.js";

for (const [screen, options] of Object.entries({ laptop: {}, phone: PHONE })) {
  visit(`every model's harvest opens on a ${screen}`, async (open) => {
    const creel = await open("", options);
    for (const { id } of await creel.call("models")) {
      await creel.go(`#v=1&model=${id}&view=harvest`);
      await creel.shows(".view", /rent is|mean rent|has no harvest/);
      await creel.isSound();
    }
  });
}

visit("the trade-off is stated, and a click takes the simulation there", async (open) => {
  const creel = await open("#v=1&model=food-chain&view=harvest");
  await creel.shows(".view", /The largest catch, 1,516, wipes out the predators/);
  await creel.button("Open access").click();
  await creel.linkIs(/p\.E1=10\.4&p\.E2=14\.8667/);
  await creel.card("Both fleets").locator("canvas").click({ position: { x: 150, y: 100 } });
  await creel.linkIs(/p\.E1=(?!10\.4&)[\d.]+&p\.E2=[\d.]+/);
  await creel.go("#v=1&model=food-chain&preset=prey-fleet&view=harvest");
  await creel.shows(".view", /The fleet E₂ stays in port/);
});

visit("the discount rate moves the optimum, its shadow price and its tax", async (open) => {
  const creel = await open("#v=1&model=schaefer&view=harvest");
  await creel.shows(".view", /E = 65,340[^]*tax of 468/);
  await creel.page.getByLabel("Discount rate", { exact: true }).last().fill("0");
  await creel.page.keyboard.press("Enter");
  await creel.shows(".view", /477\.3[^]*rate of 0 the best steady state is at E = 62,220/);
});

visit("the best path beats constant effort, and respects a floor or says why not", async (open) => {
  const creel = await open("#v=1&model=schaefer&view=harvest");
  await creel.button("Find the best path").click();
  await creel.shows(".view", /worth 1\.06\d × 10⁹ today, against 9\.\d+ × 10⁸|worth 1\.06\d × 10⁹ today, against 9\d\d,/);
  await creel.page.getByLabel("Floor under x").fill("400000");
  await creel.page.keyboard.press("Enter");
  await creel.shows(".view", /x starts below its floor/);
  await creel.linkIs(/floor\.x=400000.*path=1/);
});

visit("a cycle is not called an equilibrium, and what does not apply says why", async (open) => {
  const creel = await open("#v=1&model=delayed-both&p.tau=25&view=harvest");
  await creel.shows(".view", /round a cycle, on which the catch swings between[^]*not computed for a model with a delay/);
  await creel.goTyped("x' = x*(1 - x - t/100) - E x; x(0) = 1; E = 0.1; harvest E x: effort E", "&view=harvest");
  await creel.shows(".notice", /has no equilibria/);
});

visit("an old curve is marked while the new one is computed", async (open) => {
  const creel = await open("#v=1&model=food-chain&view=harvest");
  const marked = creel.page.waitForSelector(".lead.old", { state: "attached" });
  await creel.type("a1", "9");
  await marked;
  await eventually(async () => assert.equal(await creel.page.locator(".old").count(), 0));
});

visit("economics gives nulls with reasons, and a path as series", async (open) => {
  const creel = await open("");
  const { msy, mey, reasons } = await creel.call("economics", { model: "bird-predator" });
  assert.deepEqual([msy, mey.rent > 0], [null, true]);
  assert.match(reasons.msy, /no maximum/);
  const kinds = await creel.page.evaluate(async () => {
    const { path } = await window.creel.economics({ model: "schaefer" }, { discount: 0.05, path: true, max: { E: 90000 } });
    return [path.t, path.effort.E, path.values.x].map((series) => series.constructor.name).concat(Math.max(...path.effort.E) <= 90000);
  });
  assert.deepEqual(kinds, ["Float64Array", "Float64Array", "Float64Array", true]);
});

visit("each paper's claims are computed, and each opens its scenario", async (open) => {
  const creel = await open("", PHONE);
  for (const id of ["modified-effort", "delayed-both", "schaefer", "bird-predator", "food-chain"]) {
    await creel.go(`#v=1&model=${id}&view=paper`);
    await creel.shows(".tally", /\d+ agree.*\d+ differ/);
    assert.equal(await creel.page.locator(".claims tbody tr").count(), await creel.page.locator(".claims b").count());
    await creel.isSound();
  }
  await creel.go("#v=1&model=delayed-both&view=paper");
  await creel.shows(".claims tbody tr", /17\.65[^]*17\.6262[^]*Differs[^]*by simulation/);
  await creel.page.getByRole("link", { name: "Figures 1 and 2 together" }).click();
  await creel.says(/In the other run.*τ = 17/);
});

visit("a question opens its scenario, with the question as the note", async (open) => {
  const creel = await open("#v=1&model=quota");
  await creel.page.getByRole("link", { name: /exactly MSY/ }).click();
  await creel.shows(".note", /a bad year/);
  await creel.says(/dies out at t = 18/);
});
