// The release files and the npm package, each used from a folder outside the checkout.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { before } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { dist, elsewhere, scratchFolder, visit } from "../browser/site.js";
import { workbook } from "../browser/workbook.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const { unzipSync } = createRequire(join(root, "tests/browser/"))("fflate");
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" }).trim();
const HARVEST = "#v=1&model=schaefer&view=harvest";
const release = scratchFolder();

before(() => run(root, "node", "scripts/package.js", dist, release));

async function works(creel) {
  await creel.says(/The largest catch, 120,000/);
  assert.equal(creel.page.workers().length, 1);
  await creel.isSound();
  await creel.drop("survey.xlsx", workbook([["t", "x"], [0, 1000], [1, 2000], [2, 3000]]));
  await creel.says(/Over 3 points/);
}

visit("the archive runs from a sub-folder", async (open) => {
  const [host, archive] = [scratchFolder(), readdirSync(release).find((name) => /^creel-\d.*\.zip$/.test(name))];
  for (const [name, bytes] of Object.entries(unzipSync(readFileSync(join(release, archive))))) {
    mkdirSync(dirname(join(host, "eco 201/creel", name)), { recursive: true });
    writeFileSync(join(host, "eco 201/creel", name), bytes);
  }
  const { url } = await elsewhere(host);
  await works(await open(`${url}eco%20201/creel/${HARVEST}`, { origins: [url] }));
});

visit("the single file runs from a disk", async (open) => {
  const file = pathToFileURL(join(release, "creel.html")).href;
  await works(await open(file + HARVEST, { origins: [file] }));
});

visit("the npm package works in Node, has types, and defines its element in a page", async (open) => {
  const project = scratchFolder();
  run(root, "npm", "pack", "--ignore-scripts", "--silent", "--pack-destination", project);
  const [packed] = readdirSync(project);
  assert.equal(packed.replace(".tgz", ".zip"), readdirSync(release).find((name) => name.endsWith(".zip")), "the two versions agree");
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run(project, "npm", "install", "--offline", "--no-audit", "--no-fund", `./${packed}`);

  writeFileSync(join(project, "msy.js"), 'import { economics } from "creel";\nconsole.log((await economics({ model: "schaefer" })).msy?.yield.toFixed(0));');
  assert.equal(run(project, "node", "msy.js"), "120000");
  run(project, join(root, "tests/browser/node_modules/.bin/tsc"), "--allowJs", "--checkJs", "--strict", "--noEmit", "--module", "nodenext", "--target", "es2023", "msy.js");

  const page = '<link rel="icon" href="data:,"><script type="module" src="node_modules/creel/dist/creel.js"></script><creel-model model="schaefer" view="harvest"></creel-model>';
  writeFileSync(join(project, "index.html"), page);
  const { url } = await elsewhere(project);
  const creel = await open(null, { origins: [url] });
  await creel.page.goto(url);
  await creel.page.frameLocator("iframe").getByText(/The largest catch, 120,000/).first().waitFor();
});
