// The main flows in the Firefox that the system has. Playwright drives only a Firefox of its own, so this uses Puppeteer.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { after, before, describe, test } from "node:test";
import puppeteer from "puppeteer-core";
import { goldenDraws } from "./golden-draws.js";
import { eventually, site } from "./site.js";
import { workbook } from "./workbook.js";

const executablePath = process.env.FIREFOX ?? spawnSync("sh", ["-c", "command -v firefox-esr || command -v firefox"], { encoding: "utf8" }).stdout.trim();

async function go(page, address) {
  await page.goto("about:blank");
  await page.goto(address);
  await eventually(async () => assert.ok(await page.evaluate(() => Boolean(window.creel))));
}

const text = (page, selector) => page.$eval(selector, (element) => element.innerText.replaceAll("\u00a0", " "));
const shows = (page, selector, pattern) => eventually(async () => assert.match(await text(page, selector), pattern));
const press = (page, words) => eventually(async () => (await page.$(`xpath///button[contains(., "${words}")]`)).click());

/** Once the work is over, every plot has ink on it and no number is broken. */
async function isSound(page) {
  await eventually(async () => assert.equal(await page.$("[aria-busy=true]"), null));
  const hasInk = (all) => all.every((c) => !c.offsetWidth || c.getContext("2d").getImageData(0, 0, c.width, c.height).data.some((byte) => byte > 0));
  await eventually(async () => assert.ok(await page.$$eval("canvas", hasInk)));
  assert.doesNotMatch(await text(page, "body"), /\bNaN\b|Infinity/);
}

describe("Firefox", { skip: !executablePath && "it is not installed" }, () => {
  let browser;
  before(async () => (browser = await puppeteer.launch({ browser: "firefox", executablePath, defaultViewport: { width: 1280, height: 800 } })));
  after(() => browser?.close());

  function flow(name, link, body) {
    test(name, async () => {
      const [page, faults] = [await browser.newPage(), []];
      page.on("pageerror", (error) => faults.push(error.message));
      await go(page, site.url + link);
      await body(page);
      await isSound(page);
      assert.deepEqual(faults, []);
      await page.close();
    });
  }

  flow("a drag changes the run, and its link opens the same", "#model=quota", async (page) => {
    const { x, y, width, height } = await (await page.$("input[name=h]")).boundingBox();
    await page.mouse.move(x + width / 3, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 0.9 * width, y + height / 2, { steps: 8 });
    await shows(page, ".sentence", /dies out|extinct|zero/);
    await page.mouse.up();
    const address = () => page.evaluate(() => location.href);
    await eventually(async () => assert.match(await address(), /p\.h=/));
    const sentence = await text(page, ".sentence");
    await go(page, await address());
    assert.equal(await text(page, ".sentence"), sentence);
  });

  flow("every view of a paper's model has its results", "#model=food-chain", async (page) => {
    for (const [view, words] of [["Equilibria", /stable/], ["Explore", /die out/], ["Harvest", /largest catch/], ["Paper", /agree/i]]) {
      await press(page, view);
      await shows(page, ".view", words);
      await isSound(page);
    }
  });

  flow("a typed model is mended, solved and shared", "#model=quota&view=equations", async (page) => {
    await page.$eval("textarea.source", (area) => (area.focus(), area.select()));
    await page.keyboard.type("x' = rx*(1 - x/7)\nx(0) = 1\nr = 1");
    await press(page, "r*x");
    await shows(page, ".sentence", /settles at 7/);
    await press(page, "Share");
    await eventually(async () => assert.match(await page.$eval("dialog[open] input[readonly]", (field) => field.value), /src=/));
  });

  flow("runs with noise have their golden values", "#model=salmon-run&runs=100", goldenDraws);

  flow("a workbook is fitted", "#model=catch-and-index&view=data", async (page) => {
    const bytes = workbook([["year", "catch", "cpue"], [1, 100, 50], [2, 200, 46], [3, 200, 37], [4, 50, 31], [5, 20, 37], [6, 20, 42]]);
    await page.evaluate((bytes) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], "stock.xlsx"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, [...bytes]);
    await shows(page, ".sentence", /Over 6 points/);
    await press(page, "Fit");
    await shows(page, ".estimates", /MSY/);
  });
});
