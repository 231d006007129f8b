import assert from "node:assert/strict";
import { cpSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { dist, elsewhere, eventually, scratchFolder, visit } from "./site.js";

const expected = /ERR_FAILED|ERR_CONNECTION|fetching the script/;
const kept = (creel) => creel.page.evaluate(async () => (await caches.keys()).map((name) => name.split(" ").pop()));
const isControlled = (creel) => creel.page.waitForFunction(() => navigator.serviceWorker.controller);

/** Turns a copy of the site into its next release. */
function release(folder, name) {
  const old = readdirSync(folder).find((file) => file.startsWith("app-"));
  renameSync(join(folder, old), join(folder, name));
  for (const file of ["index.html", "creel.js", "offline.js"]) writeFileSync(join(folder, file), readFileSync(join(folder, file), "utf8").replaceAll(old, name));
}

visit("after one visit the site works with no network, and a new release replaces it", async (open) => {
  const folder = scratchFolder();
  cpSync(dist, folder, { recursive: true });
  const server = await elsewhere(folder, { folder: "/a/" });
  const creel = await open(server.url, { origins: [server.url], expected });
  await isControlled(creel);
  for (const name of ["app-0000000001", "app-0000000002"]) {
    release(folder, name);
    await creel.page.reload();
    assert.match(await creel.page.locator("script[type=module]").getAttribute("src"), new RegExp(name));
    await eventually(async () => {
      const { active, installing, waiting } = await creel.page.evaluate(async () => {
        const registration = await navigator.serviceWorker.ready;
        await registration.update();
        return { active: registration.active.state, installing: registration.installing?.state, waiting: registration.waiting?.state };
      });
      assert.deepEqual([active, installing, waiting, (await kept(creel)).at(-1)], ["activated", undefined, undefined, `${name}/`]);
    });
  }
  assert.deepEqual(await kept(creel), ["app-0000000001/", "app-0000000002/"]);
  server.close();
  await creel.go(`${server.url}?v=1&model=schaefer&view=harvest`);
  await creel.says(/The largest catch, 120,000/);
});

visit("the offline copy opens on a host that redirects index.html to its folder", async (open) => {
  const server = await elsewhere(dist, { folder: "/a/", redirects: { "/a/index.html": "/a/" } });
  const creel = await open(`${server.url}index.html`, { origins: [server.url], expected });
  await isControlled(creel);
  server.close();
  for (const page of ["", "index.html"]) {
    await creel.go(`${server.url}${page}?v=1&model=schaefer&view=harvest`);
    await creel.says(/The largest catch, 120,000/);
  }
});
