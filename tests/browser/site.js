// The built site in Chromium, and the page as a user handles it. Every test also fails on a console error or on a
// request to another origin.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { serve } from "../../scripts/lib/server.js";

export const PHONE = { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };
export const dist = process.env.CREEL_DIST ?? fileURLToPath(new URL("../../dist", import.meta.url));
const hosting = readFileSync(new URL("../../docs/hosting.md", import.meta.url), "utf8");
/** Every test runs under the policy that the manual gives. */
export const POLICY = hosting.match(/^Content-Security-Policy: ([^`]*)/m)[1].replace(/\s+/g, " ").trim();
const HEADERS = { "access-control-allow-origin": "*", "content-security-policy": POLICY };
export const site = {};
const cleanUps = [];
let browser;

before(async () => {
  Object.assign(site, await serve(dist, { folder: "/course/creel/", headers: HEADERS }));
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
  browser = await chromium.launch({ executablePath });
});

after(async () => {
  await browser?.close();
  site.close?.();
  cleanUps.forEach((cleanUp) => cleanUp());
});

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "creel-"));
  cleanUps.push(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Serves a folder on another loopback origin, until the tests end. */
export async function elsewhere(folder, options) {
  const server = await serve(folder, options);
  cleanUps.push(server.close);
  return server;
}

/** Retries an assertion until the page has caught up. */
export async function eventually(check) {
  for (let tries = 600; ; tries--) {
    try {
      return await check();
    } catch (error) {
      if (tries === 0) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}

export class Creel {
  constructor(page) {
    this.page = page;
  }

  async go(link = "") {
    await this.page.goto(/^(http|file)/.test(link) ? link : site.url + link);
    await this.page.waitForFunction(() => window.creel);
    await this.settled();
    return this;
  }

  /** Opens model text, with `;` between lines. */
  async goTyped(source, keys = "") {
    return this.go((await this.call("link", { source: source.replaceAll("; ", "\n") })) + keys);
  }

  /** Waits until what is on screen is for the present inputs. */
  async settled() {
    await this.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    await this.page.waitForFunction(() => !document.querySelector("[aria-busy=true]"), null, { timeout: 60000 });
  }

  call(name, ...args) {
    return this.page.evaluate(([name, args]) => creel[name](...args), [name, args]);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: typeof name === "string" });
  }

  card(title) {
    return this.page.locator(".card", { has: this.page.getByRole("heading", { name: title }) });
  }

  slider(name) {
    return this.page.locator(`input[type=range][name="${name}"]`);
  }

  field(name) {
    return this.page.locator(".control", { has: this.slider(name) }).getByRole("textbox");
  }

  async type(name, text) {
    await this.field(name).fill(text);
    await this.field(name).press("Enter");
  }

  /** Drags a slider's thumb to a share of its track; `meanwhile` runs before letting go. */
  async drag(name, share, meanwhile) {
    await this.slider(name).scrollIntoViewIfNeeded();
    const box = await this.slider(name).boundingBox();
    const from = await this.slider(name).evaluate((s) => (s.value - s.min) / (s.max - s.min));
    const at = (along) => [box.x + 8 + along * (box.width - 16), box.y + box.height / 2];
    await this.page.mouse.move(...at(from));
    await this.page.mouse.down();
    await this.page.mouse.move(...at(share), { steps: 8 });
    await meanwhile?.();
    await this.page.mouse.up();
  }

  /** What a press of this button saves. */
  async download(button) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
  }

  async drop(name, bytes) {
    await this.page.evaluate(
      ([name, base64]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      [name, Buffer.from(bytes).toString("base64")],
    );
  }

  async text(selector) {
    return (await this.page.locator(selector).first().innerText()).replaceAll("\u00a0", " ");
  }

  shows(selector, pattern) {
    return eventually(async () => assert.match(await this.text(selector), pattern));
  }

  says(pattern) {
    return this.shows(".sentence", pattern);
  }

  linkIs(pattern) {
    return eventually(() => assert.match(this.page.url(), pattern));
  }

  async pictures() {
    await this.page.evaluate(() => document.fonts.ready);
    await this.settled();
    const images = await this.page.locator("canvas").evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));
    return images.map((image) => createHash("sha1").update(image).digest("hex"));
  }

  /** Every plot has ink on it, no number is broken, and nothing scrolls sideways. */
  async isSound() {
    const inked = await this.page.locator("canvas:visible").evaluateAll((all) =>
      all.map((c) => c.getContext("2d").getImageData(0, 0, c.width, c.height).data.some((byte) => byte > 0)),
    );
    const where = this.page.url();
    assert.ok(inked.every(Boolean), `a blank plot at ${where}`);
    assert.doesNotMatch(await this.text("body"), /\bNaN\b|\binf\b|Infinity/, where);
    assert.ok(await this.page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `sideways at ${where}`);
  }
}

/** A test whose body gets `open(link, options)`, which opens the site in a browser profile of its own. */
export function visit(name, body) {
  test(name, async () => {
    const [faults, contexts] = [[], []];
    async function open(link, { beforeLoad, origins = [], expected = /^$/, ...options } = {}) {
      const permissions = ["clipboard-read", "clipboard-write"];
      const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, permissions, ...options });
      contexts.push(context);
      if (beforeLoad) await context.addInitScript(beforeLoad);
      const allowed = [site.url, "data:", "blob:", ...origins];
      context.on("request", (request) => allowed.some((start) => request.url().startsWith(start)) || faults.push(request.url()));
      context.on("console", (message) => ["error", "warning"].includes(message.type()) && !/willReadFrequently/.test(message.text()) && !expected.test(message.text()) && faults.push(message.text()));
      context.on("weberror", (error) => expected.test(error.error().message) || faults.push(error.error().message));
      const creel = new Creel(await context.newPage());
      return link === null ? creel : creel.go(link);
    }
    try {
      await body(open);
      assert.deepEqual(faults, []);
    } finally {
      await Promise.all(contexts.map((context) => context.close()));
    }
  });
}
