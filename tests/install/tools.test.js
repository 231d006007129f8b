// How the scripts get a build tool from its makers, against a stand-in for their releases.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { serve } from "../../scripts/lib/server.js";

const tools = fileURLToPath(new URL("../../scripts/lib/tools.sh", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "creel-"));
mkdirSync(join(folder, "tool-1.2"));
writeFileSync(join(folder, "tool-1.2/sample-tool"), "#!/bin/sh\necho sample-tool 1.2\n", { mode: 0o755 });
execFileSync("tar", ["-czf", "tool.tar.gz", "tool-1.2"], { cwd: folder });
const checksum = createHash("sha256").update(readFileSync(join(folder, "tool.tar.gz"))).digest("hex");
writeFileSync(join(folder, "tool.tar.gz.right"), `${checksum}  release/tool.tar.gz\n`);
writeFileSync(join(folder, "tool.tar.gz.wrong"), `${"0".repeat(64)}\n`);
const releases = await serve(folder);

after(() => {
  releases.close();
  rmSync(folder, { recursive: true });
});

async function install(ending) {
  const cache = join(folder, `cache${ending}`);
  const env = { ...process.env, CREEL_CACHE: cache, CREEL_RELEASES: releases.url.replace(/\/$/, ""), no_proxy: "*" };
  const script = `set -euo pipefail; . "$0"; from_release sample-tool 1.2 tool.tar.gz ${ending} || echo next`;
  const { stdout, stderr } = await promisify(execFile)("bash", ["-c", script, tools], { env });
  return { installed: existsSync(join(cache, "tools/bin/sample-tool")), goesOn: stdout.includes("next"), said: stderr };
}

test("a binary that matches its checksum is installed", async () => {
  const { installed, goesOn } = await install(".right");
  assert.deepEqual([installed, goesOn], [true, false]);
});

test("one that does not, or has none, is passed over for the next way", async () => {
  const [wrong, missing] = [await install(".wrong"), await install(".missing")];
  assert.deepEqual([wrong.installed, wrong.goesOn, missing.installed, missing.goesOn], [false, true, false, true]);
  assert.match(wrong.said, /does not match its checksum/);
});
