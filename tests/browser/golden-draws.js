// Holds a browser to the numbers that the native tests pin.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const lines = readFileSync(new URL("../golden-draws.txt", import.meta.url), "utf8").trim().split("\n");

/** `page` is Playwright's or Puppeteer's. */
export async function goldenDraws(page) {
  for (const [text, ...numbers] of lines.filter((line) => !line.startsWith("#")).map((line) => line.split(" | "))) {
    const [seed, t, ...expected] = numbers.map(Number);
    const compute = async ([source, options]) => {
      const one = await window.creel.simulate({ source }, options);
      const many = await window.creel.ensemble({ source }, { ...options, runs: 100 });
      return [one.values.x[0], many.mean.x[0], many.sd.x[0]];
    };
    assert.deepEqual(await page.evaluate(compute, [text.replaceAll("; ", "\n"), { seed, times: [t] }]), expected, text);
  }
}
