// Every JavaScript example in the manual runs, and prints what its comments say.

import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { elsewhere, scratchFolder, site, visit } from "./site.js";

const docs = new URL("../../docs/", import.meta.url);
const pages = readdirSync(docs).filter((name) => name.endsWith(".md")).map((name) => readFileSync(new URL(name, docs), "utf8"));
const blocks = (language) => pages.flatMap((page) => [...page.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, "g"))].map((match) => match[1]));

visit("the manual's JavaScript prints what it says", async (open) => {
  const { page } = await open("");
  assert.ok(blocks("js").length > 0);
  for (const code of blocks("js")) {
    const printed = await page.evaluate(`(async (lines = [], console = { log: (...parts) => lines.push(parts.join(" ")) }) => { ${code}; return lines; })()`);
    assert.deepEqual(printed, [...code.matchAll(/console\.log.*; \/\/ (.*)/g)].map((match) => match[1]));
  }
});

visit("the manual's HTML shows a running model", async (open) => {
  for (const html of blocks("html")) {
    const folder = scratchFolder();
    writeFileSync(join(folder, "index.html"), `<link rel="icon" href="data:,">${html.replaceAll("https://example.org/creel/", site.url)}`);
    const { url } = await elsewhere(folder);
    const { page } = await open(null, { origins: [url] });
    await page.goto(url);
    await page.frameLocator("iframe").locator(".sentence", { hasText: /\d/ }).first().waitFor();
  }
});
