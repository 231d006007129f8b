import assert from "node:assert/strict";
import { eventually, visit } from "./site.js";

for (const [how, end] of [
  ["with an error", () => addEventListener("message", () => { throw new Error("a fault"); })],
  ["without a word", () => setTimeout(() => close())],
]) {
  visit(`when the worker dies ${how}, the page says so and the next change works`, async (open) => {
    const creel = await open("#model=schaefer&view=harvest");
    await creel.page.workers()[0].evaluate(end);
    await creel.type("r", "0.4");
    await creel.shows(".view", /stopped unexpectedly/);
    await creel.type("r", "0.6");
    await creel.settled();
    assert.doesNotMatch(await creel.text(".view"), /stopped unexpectedly/);
    await creel.says(/The largest catch, 90,000/);
  });
}

visit("when the core stops on the page, the page says so, restarts and keeps what was typed", async (open) => {
  const creel = await open("#model=quota&view=equations", { expected: /unreachable|panicked/ });
  const text = "# Mine\nx' = -2*x\nx(0) = 7\n";
  // A panic is a trap that unwinds through the core, as this does.
  await creel.page.evaluate(() => (CanvasRenderingContext2D.prototype.stroke = () => { throw new WebAssembly.RuntimeError("unreachable"); }));
  await creel.page.getByLabel("Model text").fill(text);
  await creel.shows(".crashed", /met a fault of its own/);
  assert.equal(await creel.page.getByLabel("What you typed").inputValue(), text);
  await creel.button("Restart with another model").click();
  await creel.page.locator(".crashed").waitFor({ state: "detached" });
  await creel.button("Equations").click();
  await creel.page.getByLabel("Your drafts").selectOption({ label: "Mine (3 lines)" });
  await eventually(async () => assert.equal(await creel.page.getByLabel("Model text").inputValue(), text));
  await creel.isSound();
});
