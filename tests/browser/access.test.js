import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE, visit } from "./site.js";

const PAGES = [
  "model=modified-effort&pin1.p.alpha2=40&note=Why",
  "model=delayed-both&view=equilibria",
  "model=competition&view=explore",
  "model=competition&view=explore&against=K2",
  "model=food-chain&view=harvest",
  "model=schaefer&view=harvest&path=1",
  "model=catch-and-index&view=data",
  "model=schaefer&view=equations",
  "model=delayed-both&view=paper",
  "model=schaefer&view=gallery",
  "model=schaefer&embed=1",
  "model=schaefer&present=1",
  "model=cod",
];

async function findings(creel) {
  await creel.page.evaluate(axe.source);
  const { violations } = await creel.page.evaluate(() => window.axe.run({ iframes: false, rules: { "target-size": { enabled: true } } }));
  await creel.isSound();
  return violations.map(({ id, nodes }) => `${id} at ${creel.page.url().split("#")[1]}: ${nodes[0].html} ${nodes[0].failureSummary}`);
}

for (const [screen, options] of Object.entries({ laptop: {}, phone: PHONE })) {
  for (const colorScheme of ["light", "dark"]) {
    visit(`axe finds nothing on a ${colorScheme} ${screen}`, async (open) => {
      const [creel, found] = [await open("", { ...options, colorScheme }), []];
      for (const link of PAGES) {
        await creel.go(`#v=1&${link}`);
        await creel.page.locator("details").evaluateAll((all) => all.forEach((one) => (one.open = true)));
        await creel.settled();
        found.push(...(await findings(creel)));
      }
      await creel.go("#v=1&model=schaefer&view=equations");
      await creel.page.getByLabel("Model text").fill("x' = k");
      found.push(...(await findings(creel)));
      await creel.button("Share").click();
      found.push(...(await findings(creel)));
      assert.deepEqual(found, []);
    });
  }
}

visit("a keyboard starts a run, turns the box and moves a slider, which says what changed", async (open) => {
  const creel = await open("#v=1&model=competition");
  await creel.card("Phase portrait").locator("canvas").focus();
  for (const key of ["ArrowRight", "ArrowUp", "Enter"]) await creel.page.keyboard.press(key);
  await creel.linkIs(/s\.x=[\d.]+&s\.y=/);
  await creel.slider("E").press("End");
  assert.equal(await creel.slider("E").getAttribute("aria-valuetext"), "100");
  await creel.shows(".lead [role=status]", /sardines die out/);
  await creel.go("#v=1&model=food-chain");
  await creel.card("Phase portrait").locator("canvas").press("ArrowLeft");
  await creel.linkIs(/turn=/);
});
