import assert from "node:assert/strict";
import { goldenDraws } from "./golden-draws.js";
import { PHONE, visit } from "./site.js";

visit("runs with noise have their golden values", async (open) => {
  const { page } = await open("");
  await goldenDraws(page);
});

for (const [screen, options] of [["a laptop", {}], ["a phone", PHONE]]) {
  visit(`a run has its bands, and the risk follows the level, on ${screen}`, async (open) => {
    const creel = await open("#v=1&model=salmon-run&runs=100", options);
    await creel.says(/In this run, the salmon end at .* Over 100 runs, .* in nine runs of ten/);
    await creel.shows(".view", /to 20 or under in \d+ of 100 runs\. So the risk is/);

    const level = creel.page.getByRole("slider", { name: /Level for the risk/ });
    await level.press("ArrowUp");
    await creel.linkIs(/below\.N=2[1-9]/);
    const { x, y } = await level.boundingBox();
    await creel.page.mouse.move(x + 9, y + 9);
    await creel.page.mouse.down();
    await creel.page.mouse.move(x + 9, y - 200, { steps: 3 });
    await creel.page.mouse.up();
    await creel.shows(".view", /start at or under \d+\. Choose a lower level/);

    const ending = async () => (await creel.page.locator(".lead .sentence").innerText()).split(". ")[0];
    const before = await ending();
    await creel.page.getByRole("button", { name: "Draw other years" }).click();
    await creel.linkIs(/seed=2/);
    assert.notEqual(await ending(), before);
    await creel.isSound();

    await creel.page.getByRole("button", { name: "Equilibria" }).click();
    await creel.shows(".view", /without its noise: w held at 0/);
  });
}
