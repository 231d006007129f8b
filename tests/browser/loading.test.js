// What is downloaded and when, and what the reader is told if a later part cannot be had.

import assert from "node:assert/strict";
import { cpSync, readFileSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { dist, elsewhere, eventually, scratchFolder, site, visit } from "./site.js";

/** Gzipped, for all that comes before the first plot. Lower it as the page gets lighter. */
const BUDGET_KB = 500;
const LATER = /creel-(engine|views|workbook)|workers?\.js|runner\.js|simulation\.js/;
/** These count only if they are asked for before the first plot is on the screen. */
const LATER_FONTS = /(math|-rare)\.woff2/;
const options = { serviceWorkers: "block", expected: /Service Worker|404|ERR_FAILED/ };

/** Notes when the first curve has been painted. */
function noteFirstPlot() {
  const { stroke } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.stroke = function (...args) {
    window.drawn ??= new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now())));
    return stroke.apply(this, args);
  };
}

const fetched = (page) => page.evaluate(() => performance.getEntriesByType("resource").map(({ name, startTime }) => ({ name, startTime })));

for (const link of ["", "#v=1&model=food-chain&embed=1", "#v=1&model=food-chain&pin1.p.E1=12&vary=E2"]) {
  visit(`the first plot of "${link}" needs no more than the budget`, async (open) => {
    const creel = await open(link, { ...options, beforeLoad: noteFirstPlot });
    await creel.page.evaluate(() => document.fonts.ready);
    const drawn = await creel.page.evaluate(() => window.drawn);
    const counted = (await fetched(creel.page)).filter(({ name, startTime }) => startTime < drawn || !(LATER.test(name) || LATER_FONTS.test(name)));
    const files = new Set(["index.html", ...counted.map(({ name }) => name.slice(site.url.length))]);
    assert.deepEqual([...files].filter((file) => LATER.test(file)), []);
    const kilobytes = [...files].reduce((sum, file) => sum + gzipSync(readFileSync(join(dist, file))).length / 1000, 0);
    assert.ok(kilobytes <= BUDGET_KB, `${Math.round(kilobytes)} KB`);
  });
}

visit("once the page is idle, every view opens without a wait", async (open) => {
  const creel = await open("#v=1&model=food-chain", options);
  await eventually(async () => assert.ok((await fetched(creel.page)).some(({ name }) => name.includes("creel-views"))));
  await creel.button("Equations").click();
  await creel.page.locator("textarea.source").waitFor();
  await creel.page.evaluate(() => new MutationObserver(() => (window.waited ||= Boolean(document.querySelector(".loading")))).observe(document.body, { childList: true, subtree: true }));
  for (const view of ["Equilibria", "Explore", "Harvest", "Data", "Paper", "Simulate", "Models"]) await creel.button(view).click();
  assert.equal(await creel.page.evaluate(() => window.waited), false);
});

/** A copy of the site, with one frame of it in a page of notes. */
async function framed(open, link) {
  const folder = scratchFolder();
  cpSync(dist, folder, { recursive: true });
  const server = await elsewhere(folder);
  const creel = await open(null, { ...options, origins: [server.url] });
  await creel.page.route(`${server.url}course`, (route) => route.fulfill({ contentType: "text/html", body: `<iframe src="index.html${link}" width="1200" height="700"></iframe>` }));
  await creel.page.goto(`${server.url}course`);
  const frame = await (await creel.page.locator("iframe").elementHandle()).contentFrame();
  await frame.locator(".sentence").first().getByText(/settle/).waitFor();
  return { folder, frame };
}

visit("an embed loads neither the engine nor the other views, even when a slider moves", async (open) => {
  const { frame } = await framed(open, "#v=1&model=quota&embed=1");
  const before = await frame.locator(".sentence").innerText();
  await frame.locator("input[name=h]").press("End");
  await eventually(async () => assert.notEqual(await frame.locator(".sentence").innerText(), before));
  await frame.waitForTimeout(1000);
  assert.deepEqual((await fetched(frame)).filter(({ name }) => LATER.test(name)), []);
});

visit("an embed goes on to a model that it did not fetch at first", async (open) => {
  const { frame } = await framed(open, "#v=1&model=quota&embed=1");
  await frame.evaluate(() => (location.hash = "v=1&model=ricker&embed=1"));
  await frame.locator("input[name=u]").waitFor();
});

visit("a link to a model in LaTeX opens once the reader of it has come", async (open) => {
  const creel = await open("", options);
  await creel.goTyped(String.raw`\dot{x} = x (1 - \frac{x}{50}); x(0) = 1`);
  await creel.page.reload();
  await creel.says(/settles at 50/);
});

visit("a link opens even if its model's own file cannot be had", async (open) => {
  const creel = await open(null, options);
  await creel.page.route(/quota\.bin/, (route) => route.abort());
  await creel.go("#v=1&model=quota");
  await creel.says(/settles/);
});

visit("a page that is open while the site is updated goes on, and asks for a reload when it lacks a part", async (open) => {
  const { folder, frame } = await framed(open, "#v=1&model=quota&p.h=21&embed=1");
  const release = readdirSync(folder).find((name) => name.startsWith("app-"));
  renameSync(join(folder, release), join(folder, "gone"));
  const show = (view) => frame.evaluate((view) => (location.hash = `v=1&model=quota&p.h=21&embed=1&view=${view}`), view);

  await show("harvest");
  await frame.getByRole("alert").getByText(/The site may have been updated/).waitFor();
  await show("simulate");
  await frame.locator(".sentence").first().getByText(/settle/).waitFor();

  renameSync(join(folder, "gone"), join(folder, release));
  await show("harvest");
  await frame.getByRole("button", { name: "Reload" }).click();
  await frame.getByRole("alert").waitFor({ state: "detached" });
  await frame.locator(".sentence").first().getByText(/largest catch/).waitFor();
  assert.match(frame.url(), /p\.h=21/);
});

visit("without the engine the curves are drawn, and the API says why it cannot answer and later does", async (open) => {
  const creel = await open(null, options);
  await creel.page.route(/creel-engine_bg/, (route) => route.abort());
  await creel.go("#v=1&model=quota");
  await creel.says(/settles/);
  await creel.shows(".reload", /Reload the page/);
  await assert.rejects(creel.call("models"), /could not be loaded/);
  await creel.page.unroute(/creel-engine_bg/);
  assert.ok((await creel.call("models")).length > 20);
});
