// The main flows in the Firefox that the system has, driven over WebDriver BiDi.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { after, before, describe, test } from "node:test";
import { firefox } from "playwright-core";
import { Creel, eventually } from "./site.js";
import { workbook } from "./workbook.js";

const executablePath = process.env.FIREFOX ?? spawnSync("sh", ["-c", "command -v firefox-esr || command -v firefox"], { encoding: "utf8" }).stdout.trim();

describe("Firefox", { skip: !executablePath && "it is not installed" }, () => {
  let browser;
  before(async () => (browser = await firefox.launch({ channel: "moz-firefox", executablePath })));
  after(() => browser?.close());

  function flow(name, link, body) {
    test(name, async () => {
      const [page, faults] = [await browser.newPage({ viewport: { width: 1280, height: 800 } }), []];
      page.on("pageerror", (error) => faults.push(error.message));
      const creel = await new Creel(page).go(link);
      await body(creel);
      await creel.settled();
      await creel.isSound();
      assert.deepEqual(faults, []);
      await page.close();
    });
  }

  flow("a drag changes the run, and its link opens the same", "#model=quota", async (creel) => {
    await creel.drag("h", 0.9);
    await creel.says(/dies out|extinct|zero/);
    await creel.linkIs(/p\.h=/);
    const [sentence, link] = [await creel.text(".sentence"), creel.page.url()];
    await creel.page.goto("about:blank");
    await creel.go(link);
    assert.equal(await creel.text(".sentence"), sentence);
  });

  flow("every view of a paper's model has its results", "#model=food-chain", async (creel) => {
    for (const [view, words] of [["Equilibria", /stable/], ["Explore", /die out/], ["Harvest", /largest catch/], ["Paper", /agree/i]]) {
      await creel.button(view).click();
      await creel.shows(".view", words);
      await creel.settled();
      await creel.isSound();
    }
  });

  flow("a typed model is mended and solved", "#model=quota&view=equations", async (creel) => {
    await creel.page.getByLabel("Model text").fill("x' = rx*(1 - x/7)\nx(0) = 1\nr = 1");
    await creel.button(/r\*x/).click();
    await creel.says(/settles at 7/);
    await creel.button("Share").click();
    await eventually(async () => assert.match(await creel.page.locator("dialog[open] input[readonly]").first().inputValue(), /src=/));
  });

  flow("a workbook is fitted", "#model=catch-and-index&view=data", async (creel) => {
    await creel.drop("stock.xlsx", workbook([["year", "catch", "cpue"], [1, 100, 50], [2, 200, 46], [3, 200, 37], [4, 50, 31], [5, 20, 37], [6, 20, 42]]));
    await creel.says(/Over 6 points/);
    await creel.button("Fit").click();
    await creel.shows(".estimates", /MSY/);
  });
});
