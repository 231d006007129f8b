import assert from "node:assert/strict";
import { PHONE, visit } from "./site.js";

visit("the menu writes rules, which are compared and can be followed", async (open) => {
  const creel = await open("#v=1&model=ricker&view=manage&runs=20");
  await creel.shows(".view", /no harvest rule yet/);
  await creel.button("Add").click();
  await creel.shows(".rule-table", /quota[^]*constant effort[^]*escapement[^]*ramp/);
  await creel.says(/catches most/);
  await creel.shows(".view", /largest catch among the values tried is at Q/);
  await creel.isSound();

  const found = await creel.call("strategies", creel.page.url(), { runs: 2 });
  assert.deepEqual(found.map(({ name }) => name), ["quota", "constant effort", "escapement", "ramp"]);

  await creel.button("Simulate").click();
  await creel.page.getByLabel("Harvest rule").selectOption("Rule: escapement");
  await creel.linkIs(/rule=escapement/);
  await creel.shows(".controls", /The rule “escapement” sets this/);
  await creel.button("Equilibria").click();
  await creel.shows(".view", /slider's value of u/);
});

visit("a game is played from the keyboard in a phone's frame, and its link replays it", async (open) => {
  const creel = await open("#v=1&model=variable-sea&view=manage&game=2&embed=1", PHONE);
  await creel.says(/The first survey puts the stock at/);
  assert.equal(await creel.page.locator(".controls").isVisible(), false);

  const effort = creel.page.getByRole("textbox", { name: /^Value of fishing effort/ });
  await effort.fill("900");
  await effort.press("Enter");
  await creel.shows(".decision", /must be from 0 to 60/);
  await effort.fill("30");
  await effort.press("Enter");
  await creel.says(/In year 1 you caught/);
  await effort.press("Enter");
  await creel.says(/Your score is/);
  await creel.shows(".game table", /open access/);
  await creel.linkIs(/decisions=30,30/);
  await creel.isSound();

  const replay = await open(creel.page.url());
  await replay.says(/Your score is/);
  assert.equal(await replay.text(".sentence"), await creel.text(".sentence"));
});
