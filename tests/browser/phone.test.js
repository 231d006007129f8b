import assert from "node:assert/strict";
import { PHONE, visit } from "./site.js";

const SMALL = { ...PHONE, viewport: { width: 360, height: 640 } };
const NOTE = `&note=${encodeURIComponent("Raise the effort slowly, and write down what the stock does. ".repeat(12))}`;
const VIEWS = ["simulate", "equilibria", "explore", "harvest", "manage", "equations", "paper"].map((view) => `model=food-chain&view=${view}`);

const plot = (creel) => creel.page.locator(".lead canvas");
const sliders = (creel) => creel.page.locator("input[type=range]:visible");

/** The element is wholly on the screen, and nothing covers its middle. */
async function isInSight(locator, what) {
  const seen = await locator.evaluate((element) => {
    const { left, right, top, bottom } = element.getBoundingClientRect();
    const onScreen = left >= -1 && top >= -1 && right <= innerWidth + 1 && bottom <= innerHeight;
    return onScreen && element.contains(document.elementFromPoint((left + right) / 2, (top + bottom) / 2));
  });
  assert.ok(seen, `${what} is out of sight at ${locator.page().url().split("#")[1].slice(0, 60)}`);
}

async function opensWithPlotAndSlider(creel, link) {
  await creel.go(`#v=1&${link}`);
  await isInSight(plot(creel), "the plot");
  await isInSight(sliders(creel).first(), "the first slider");
  await isInSight(creel.page.locator(".tabs [aria-current]"), "the current tab");
}

const openFolds = (creel) => creel.page.locator(".controls details").evaluateAll((all) => all.forEach((one) => (one.open = true)));

/** How far down the page each slider is. */
const places = (creel) => sliders(creel).evaluateAll((all) => all.map((one) => Math.round(one.getBoundingClientRect().top + scrollY)));

visit("every model opens with its plot and first slider in sight, under a long note", async (open) => {
  const creel = await open("", SMALL);
  for (const { id } of await creel.call("models")) await opensWithPlotAndSlider(creel, `model=${id}${NOTE}`);
});

visit("every view opens with its plot and first slider in sight, with a note or without", async (open) => {
  const creel = await open("", SMALL);
  for (const link of [...VIEWS, "model=catch-and-index&view=data"]) {
    await opensWithPlotAndSlider(creel, link);
    await opensWithPlotAndSlider(creel, link + NOTE);
  }
});

visit("the tabs take one row, and a narrower screen shows the current one", async (open) => {
  const creel = await open("#v=1&model=food-chain&view=paper", SMALL);
  const tabs = creel.page.locator(".tabs button");
  const boxes = await Promise.all((await tabs.all()).map((tab) => tab.boundingBox()));
  assert.equal(boxes.length, 8);
  assert.ok(boxes.every(({ y, width, height }) => y === boxes[0].y && width >= 24 && height >= 40), JSON.stringify(boxes));
  for (const tab of await tabs.all()) await isInSight(tab, "a tab");

  await creel.page.setViewportSize({ width: 280, height: 640 });
  await isInSight(creel.button("Paper"), "the current tab");
  await creel.isSound();
});

visit("the plot stays in sight whichever slider has the focus", async (open) => {
  const creel = await open("#v=1&model=food-chain", SMALL);
  await openFolds(creel);
  const all = await sliders(creel).all();
  for (const slider of [...all, ...all.toReversed()]) {
    await slider.focus();
    await isInSight(slider, "the slider");
    await isInSight(plot(creel), "the plot");
  }
});

visit("past the last slider the plot scrolls away, and does not cover its sentence", async (open) => {
  const creel = await open("#v=1&model=food-chain", SMALL);
  const sentence = creel.page.locator(".lead .sentence");
  await sentence.evaluate((one) => one.scrollIntoView());
  await isInSight(sentence, "the sentence");
});

visit("no slider moves when the sentences grow, on a phone or in a narrow frame", async (open) => {
  const creel = await open("", SMALL);
  for (const link of [...VIEWS, "model=food-chain&embed=1", "model=food-chain&view=equilibria&embed=1"]) {
    await creel.go(`#v=1&${link}`);
    await openFolds(creel);
    const before = await places(creel);
    await creel.page.locator(".sentence").evaluateAll((all) => all.forEach((one) => one.append(" And more.".repeat(30))));
    assert.deepEqual(await places(creel), before, link);
    await creel.page.goto("about:blank");
  }
});

visit("no slider moves when one of them takes the last equilibrium away", async (open) => {
  const creel = await open("", SMALL);
  await creel.goTyped("x' = h - x^2; x(0) = 1; h = 1", "&view=equilibria");
  const before = await places(creel);
  await creel.type("h", "-1");
  await plot(creel).waitFor({ state: "detached" });
  assert.deepEqual(await places(creel), before);
});
