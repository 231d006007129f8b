// Trunk's last step. Moves all that belongs to one release into a folder named after its contents, so that no cache
// can mix two releases, and tells the service worker what to keep.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

process.chdir(process.env.TRUNK_STAGING_DIR ?? "dist");
const built = readdirSync(".").filter((name) => /^creel-|\.css$/.test(name));
built.forEach((name) => renameSync(name, `app/${name}`));
readdirSync("app")
  .filter((name) => name.endsWith(".d.ts"))
  .forEach((name) => rmSync(`app/${name}`));
const page = readdirSync(".").find((name) => name.endsWith(".html") && name !== "notes.html") ?? "index.html";

// One style sheet in place of several saves round trips.
const styleLink = /[ \t]*<link rel="stylesheet" href="\.\/([^"]+)"\/?>\n/g;
const html = readFileSync(page, "utf8");
const styles = [...html.matchAll(styleLink)].map((match) => `app/${match[1]}`);
writeFileSync("app/style.css", styles.map((name) => readFileSync(name, "utf8")).join("\n"));
styles.forEach((name) => rmSync(name));
rmSync(page);
writeFileSync("index.html", html.replace(styleLink, "").replace("</head>", '  <link rel="stylesheet" href="app/style.css" />\n  </head>'));

// Each built-in model gets a file, which the engine writes.
const engine = await import(pathToFileURL("app/creel-engine.js").href);
engine.initSync({ module: readFileSync("app/creel-engine_bg.wasm") });
/** @type {Map<string, Uint8Array>} */
const models = engine.modelFiles();
mkdirSync("app/models");
models.forEach((bytes, id) => writeFileSync(`app/models/${id}.bin`, bytes));
writeFileSync("app/models.js", readFileSync("app/models.js", "utf8").replace('["MODEL_IDS"]', JSON.stringify([...models.keys()])));

// Comments and long names are for the source's readers. Each file stays a module of its own.
const sources = readdirSync("app").filter((name) => /\.(js|css)$/.test(name));
execFileSync("esbuild", [...sources, "--minify", "--charset=utf8", "--outdir=.", "--allow-overwrite", "--log-level=error"], { cwd: "app", stdio: "inherit" });

const files = readdirSync(".", { recursive: true, encoding: "utf8" })
  .filter((name) => statSync(name).isFile())
  .sort();
const hash = createHash("sha256");
files.forEach((name) => hash.update(name).update(readFileSync(name)));
const folder = `app-${hash.digest("hex").slice(0, 10)}`;
renameSync("app", folder);
const kept = files.filter((name) => name !== "offline.js").map((name) => name.replace(/^app\//, `${folder}/`));
for (const name of ["index.html", "creel.js", "offline.js"]) {
  const text = readFileSync(name, "utf8").replace(/(["/])app\//g, `$1${folder}/`);
  writeFileSync(name, text.replace('["index.html"]', JSON.stringify(kept)));
}
