import assert from "node:assert/strict";
import { PHONE, visit } from "./site.js";

const LOGISTIC = "x(t+1) = r x (1 - x); population x; x(0) = 0.2; r = 3.2 [0, 4]; time 0 to 100";

for (const [screen, options] of [["a laptop", {}], ["a phone", PHONE]]) {
  visit(`a model that steps has its cobweb, multipliers and orbit diagram on ${screen}`, async (open) => {
    const creel = await open("", options);
    await creel.goTyped(LOGISTIC);
    await creel.says(/repeats in a cycle of 2 steps/);
    await creel.shows(".view", /Cobweb[^]*limit cycle of 2 steps/);
    await creel.isSound();

    await creel.goTyped(LOGISTIC, "&view=equilibria");
    await creel.shows(".view", /a multiplier is outside the unit circle[^]*Jury conditions/);
    await creel.isSound();

    await creel.goTyped(LOGISTIC, "&view=explore");
    await creel.says(/repeat every two steps.*no short cycle/);
    await creel.isSound();
  });
}

visit("the slider of a lag moves by whole steps", async (open) => {
  const creel = await open();
  await creel.goTyped("x(t+1) = x exp(0.5 (1 - x(t - k))); population x; x(0) = 0.2; k = 1 [0, 5]");
  await creel.page.locator('input[type="range"][name="k"]').press("ArrowRight");
  await creel.linkIs(/p\.k=2(&|$)/);
  assert.equal(await creel.page.locator(".complaint", { hasText: /whole number/ }).count(), 0);
});
