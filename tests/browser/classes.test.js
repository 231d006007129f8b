// A model with classes on the page.

import assert from "node:assert/strict";
import { visit } from "./site.js";

visit("a family is one curve, and its bars follow the pointer", async (open) => {
  const { page } = await open("#v=1&model=leslie");
  const bars = page.locator("figure", { hasText: "By class" }).locator(".sentence");
  await bars.getByText(/At t.=.30, the deer range/).waitFor();
  assert.equal(await page.locator('[aria-label="Curves shown"] > button').count(), 1);
  assert.equal(await page.locator(".equations .equation").count(), 4);

  await page.locator("figure.lead canvas").hover();
  await bars.getByText(/At t.=.1\d, the deer range/).waitFor();
});

visit("a list is set by drawing on its bars, and from the keyboard", async (open) => {
  const { page } = await open("#v=1&model=leslie&view=equilibria&p.u=0.2");
  await page.locator(".sentence", { hasText: /λ.=.0\.9099/ }).waitFor();

  const bars = page.getByRole("slider", { name: "v by age" });
  await bars.press("ArrowRight");
  await bars.press("ArrowDown");
  await page.waitForURL(/p\.v2=0\.98/);

  const { x, y, width, height } = await bars.boundingBox();
  await page.mouse.move(x + 2, y + height - 1);
  await page.mouse.down();
  await page.mouse.move(x + 2, y + height + 9);
  await page.mouse.move(x + width - 2, y + height + 9);
  await page.mouse.up();
  await page.locator(".sentence", { hasText: /λ.=.1\.137/ }).waitFor();
});
