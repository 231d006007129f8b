// The manual's Rust program, built outside the checkout against the packaged crate and against the git repository.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const project = mkdtempSync(join(tmpdir(), "creel-"));
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" }).trim();
const program = readFileSync(join(root, "docs/api.md"), "utf8").match(/```rust\n([^]*?)```/)[1];

after(() => rmSync(project, { recursive: true }));

function runsWith(dependency, patch = "") {
  const folder = join(project, "program");
  mkdirSync(join(folder, "src"), { recursive: true });
  writeFileSync(join(folder, "Cargo.toml"), `[package]\nname = "program"\nedition = "2024"\n\n[dependencies]\ncreel = { ${dependency} }\n${patch}`);
  writeFileSync(join(folder, "src/main.rs"), program);
  // The same versions of the dependencies as in every other test.
  copyFileSync(join(root, "Cargo.lock"), join(folder, "Cargo.lock"));
  assert.equal(run(folder, "cargo", "run", "--quiet"), program.match(/; \/\/ (.*)/)[1]);
  assert.doesNotMatch(run(folder, "cargo", "tree"), /plotters|qrcodegen|leptos|wasm-bindgen/);
}

test("the packaged crate runs a model", () => {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  run(root, "cargo", "package", "--no-verify", "--allow-dirty", "--target-dir", project, "-p", "creel", "-p", "creel-core");
  for (const name of ["creel", "creel-core"]) run(project, "tar", "-xzf", `package/${name}-${version}.crate`);
  runsWith(`path = "../creel-${version}"`, `[patch.crates-io]\ncreel-core = { path = "../creel-core-${version}" }\n`);
});

test("the crate runs a model from a git address", () => {
  // A repository of its own, since cargo cannot fetch from a shallow clone, and a checkout may have no history at all.
  const repository = join(project, "repository");
  run(project, "git", "init", "--quiet", repository);
  const git = (...args) => run(root, "git", "--git-dir", join(repository, ".git"), "--work-tree", root, "-c", "user.name=Creel", "-c", "user.email=creel@example.org", ...args);
  git("add", "--all");
  git("commit", "--quiet", "--no-gpg-sign", "--message", "The checkout");
  runsWith(`git = "${pathToFileURL(repository)}"`);
});
