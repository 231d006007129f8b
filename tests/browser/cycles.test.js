import assert from "node:assert/strict";
import { visit } from "./site.js";

visit("a branch of cycles is told, a value on it shows its cycles, and the range travels in the link", async (open) => {
  const creel = await open("#v=1&model=group-defence&view=explore");
  await creel.says(/Below E\s=\s47\.13 the stable cycle .* is gone/);
  await creel.shows(".card:has(h2:text('The cycles there'))", /an unstable cycle of period .* and a stable cycle of period/);
  await creel.page.getByLabel("End of the range").fill("60");
  await creel.page.keyboard.press("Enter");
  await creel.linkIs(/along=E&range=0,60/);
  await creel.go("#v=1&model=group-defence");
  await creel.shows(".card:has(h2:text('Phase portrait'))", /unstable cycle/);
});

visit("chaos is called so by its exponent", async (open) => {
  const creel = await open("#v=1&model=fished-chain");
  await creel.shows(".card:has(h2:text('Phase portrait'))", /It is chaotic: its largest Lyapunov exponent is 0\.0/);
  assert.equal((await creel.call("lyapunov", { model: "fished-chain", preset: "heavy" })).chaotic, false);
});
