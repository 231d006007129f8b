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

visit("the orbit diagram is shaded in chaos alone, and follows a change of effort", async (open) => {
  const creel = await open("#v=1&model=ricker&view=explore&along=r");
  await creel.settled();
  /** The share of a column of the plot that is purple. */
  const shaded = (across) =>
    creel.page.locator(".card canvas").first().evaluate((canvas, across) => {
      const { data } = canvas.getContext("2d").getImageData(across * canvas.width, 0, 1, canvas.height);
      return data.filter((red, k) => k % 4 === 0 && data[k + 3] > 0 && red > data[k + 1] + 40).length / canvas.height;
    }, across);
  assert.equal(await shaded(0.3), 0);
  assert.ok((await shaded(0.85)) > 0.2);

  await creel.type("u", "0.9");
  await creel.settled();
  assert.equal(await shaded(0.85), 0);
});

visit("a fit is projected under a catch that the link keeps", async (open) => {
  const creel = await open("#v=1&model=catch-and-index&view=data");
  await creel.page.getByRole("button", { name: "Project it" }).click();
  await creel.shows(".view", /With C.=.100 from t.=.2021 to 2031, the stock goes from/);

  const field = creel.page.getByLabel("C after the last row");
  await field.fill("300");
  await field.press("Enter");
  await creel.shows(".view", /the stock dies out by t.=.202/);
  await creel.linkIs(/project=10&future\.C=300/);
  await creel.isSound();
});
