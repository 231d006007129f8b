import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Creel, dist, elsewhere, eventually, scratchFolder, site, visit } from "./site.js";

/** Opens a page of notes on another origin. */
async function notes(open, body, { origins = [], ...options } = {}) {
  const folder = scratchFolder();
  writeFileSync(join(folder, "index.html"), `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body style="margin: 0">${body}`);
  const { url } = await elsewhere(folder);
  const { page } = await open(null, { origins: [url, ...origins], ...options });
  await page.goto(url);
  return page;
}

const frame = (keys, host = site.url) => `<iframe sandbox="allow-scripts" width="800" height="340" style="border: 0" src="${host}#v=1&${keys}&embed=1"></iframe>`;
const inside = (page, k = 0) => new Creel(page.mainFrame().childFrames()[k]);

visit("every model fits 800 by 340 without scrolling", async (open) => {
  const creel = await open("", { viewport: { width: 800, height: 340 } });
  const links = (await creel.call("models")).map(({ id }) => `model=${id}`);
  for (const link of [...links, ...["equilibria", "harvest", "explore", "equations"].map((view) => `model=food-chain&view=${view}`)]) {
    await creel.go(`#v=1&${link}&embed=1`);
    await creel.isSound();
    assert.ok((await creel.page.evaluate(() => document.documentElement.scrollHeight)) <= 340, link);
  }
});

visit("analyses, a drag that ends outside, and the way out all work in a sandbox", async (open) => {
  const page = await notes(open, frame("model=schaefer&view=harvest"), { expected: /allow-popups/ });
  const creel = inside(page);
  await creel.says(/The largest catch, 120,000/);
  const box = await creel.slider("K").boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(1000, 600, { steps: 10 });
  await page.mouse.up();
  await page.mouse.move(box.x + 10, box.y + box.height / 2, { steps: 5 });
  await creel.says(/The largest catch, 200,000/);
  await creel.page.getByRole("link", { name: "Open in Creel" }).click();
  assert.equal(await creel.page.getByLabel("copy this link").inputValue(), `${site.url}#v=1&model=schaefer&p.K=1000000&view=harvest`);
});

visit("a sandbox that may not save files shows their contents", async (open) => {
  const creel = inside(await notes(open, frame("model=quota").replace("&embed=1", "").replace("340", "700")));
  await creel.page.getByText("Table and downloads").first().click();
  await creel.button("Save CSV").click();
  assert.match(await creel.page.locator("dialog.refused textarea").inputValue(), /0,80/);
});

visit("without CORS headers the frame says so and offers the link", async (open) => {
  const { url } = await elsewhere(dist);
  const creel = inside(await notes(open, frame("model=quota", url), { origins: [url], expected: /CORS|ERR_FAILED/ }));
  await creel.shows("body", /does not send the CORS header/);
  assert.equal(await creel.page.getByRole("link").getAttribute("href"), `${url}#v=1&model=quota`);
});

visit("a frame leaves scrolling and the Tab key to its host, and asks for its height", async (open) => {
  const listen = "<script>onmessage = ({ data }) => (window.asked = JSON.parse(data))</script>";
  const page = await notes(open, `${listen}${frame("model=quota&sliders=h")}<button onfocus="window.reached = true">After</button><div style="height: 3000px"></div>`);
  await inside(page).says(/settles/);
  await eventually(async () => assert.deepEqual(await page.evaluate(() => window.asked), { subject: "lti.frameResize", height: 340 }));
  for (let presses = 0; !(await page.evaluate(() => window.reached)); presses++) {
    assert.ok(presses < 10);
    await page.keyboard.press("Tab", { delay: 100 });
  }
  await page.mouse.move(500, 150);
  await page.mouse.wheel(0, 200);
  await eventually(async () => assert.ok((await page.evaluate(() => scrollY)) > 0));
});

visit("ten frames on a page all work, and none starts while off screen", async (open) => {
  const page = await notes(open, Array(10).fill(frame("model=food-chain")).join('<div style="height: 900px"></div>'));
  await inside(page).says(/settle/);
  const last = await (await page.locator("iframe").last().elementHandle()).contentFrame();
  assert.deepEqual(await last.evaluate(() => performance.getEntriesByType("resource").filter(({ name }) => name.endsWith(".wasm"))), []);
  for (const one of await page.locator("iframe").all()) {
    await one.scrollIntoViewIfNeeded();
    await one.contentFrame().locator(".sentence").first().getByText(/settle/).waitFor();
  }
});

visit("creel.js gives the API and an element to notes on another origin", async (open) => {
  const body = `<script type="module">import * as api from "${site.url}creel.js"; window.api = api;</script>
    <creel-model link="https://example.org/#v=1&model=quota&p.h=21" height="150"></creel-model><creel-model>x' = k</creel-model>`;
  const page = await notes(open, body);
  await page.frameLocator("creel-model iframe").locator(".sentence").first().getByText(/settles at 70/).waitFor();
  await eventually(async () => assert.ok((await page.locator("creel-model iframe").getAttribute("height")) > 200));
  await page.getByText(/cannot be shown.*k has no value/).waitFor();
  assert.equal(await page.evaluate(async () => (await window.api.equilibria({ model: "food-chain" })).points.length), 6);
  const names = await (await open("")).page.evaluate(() => Object.keys(creel));
  assert.deepEqual(await page.evaluate(() => Object.keys(window.api)), [...names, "default"].sort());
});

visit("the example notes work both ways", async (open) => {
  const { page } = await open(null);
  await page.goto(`${site.url}notes.html`);
  await page.getByText("120,000").waitFor();
  await eventually(async () => assert.equal(await page.locator("iframe").count(), 3));
  for (const one of await page.locator("iframe").all()) {
    await one.scrollIntoViewIfNeeded();
    await one.contentFrame().locator("canvas").first().waitFor();
  }
});
