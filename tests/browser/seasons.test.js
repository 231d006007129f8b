import assert from "node:assert/strict";
import { visit } from "./site.js";

visit("a pulsed stock has its slope field, cycles, branches and mean catch", async (open) => {
  const creel = await open("#v=1&model=pulse-fishing");
  await creel.shows(".view", /Slope field[^]*settles on a yearly cycle[^]*From one year to the next[^]*26\.9 \(stable\)/);
  await creel.page.locator(".card", { hasText: "Slope field" }).locator("canvas").press("Enter");
  await creel.linkIs(/s\.t=1\.5/);
  await creel.isSound();

  await creel.go("#v=1&model=pulse-fishing&view=equilibria&cycle=1");
  await creel.shows(".view", /2 cycles, one of them stable[^]*the stock can invade/);
  await creel.go("#v=1&model=pulse-fishing&view=explore&along=E");
  await creel.says(/Above E\s=\s200 the stock dies out/);
  await creel.go("#v=1&model=pulse-fishing&view=harvest");
  await creel.says(/The largest catch, 46\.21, needs E\s=\s100/);
  await creel.isSound();

  const shapes = await creel.page.evaluate(async () => {
    const { multipliers, orbit } = (await window.creel.cycles({ model: "pulse-fishing" })).cycles[1];
    return [Array.isArray(multipliers[0]), orbit.values.x instanceof Float64Array];
  });
  assert.deepEqual(shapes, [true, true]);
});
