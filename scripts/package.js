// Packs dist/ into release/. Usage: node scripts/package.js [SITE [FOLDER]]

import { mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";

const tools = createRequire(new URL("../tests/browser/", import.meta.url));
const [{ build }, { zipSync }] = [tools("esbuild"), tools("fflate")];
const [site = "dist", release = "release"] = process.argv.slice(2);
const root = new URL("..", import.meta.url);
const version = readFileSync(new URL("Cargo.toml", root), "utf8").match(/^version = "(.+)"/m)?.[1];
const app = join(site, readdirSync(site).find((name) => name.startsWith("app-")) ?? "");

/** @param {string} file @param {string} [source] What stands in for source.js. @returns {Promise<string>} */
async function bundle(file, source) {
  /** @param {{onLoad(which: {filter: RegExp}, load: () => unknown): void}} builder */
  const setup = (builder) => builder.onLoad({ filter: /[\\/]source\.js$/ }, () => ({ contents: source }));
  const options = { bundle: true, minify: true, write: false, logLevel: "error", loader: { ".woff2": "dataurl", ".svg": "dataurl" } };
  return (await build({ ...options, entryPoints: [join(app, file)], plugins: [{ name: "source", setup }] })).outputFiles[0].text;
}

const wanted = readdirSync(app, { recursive: true, encoding: "utf8" }).filter((name) => /\.(wasm|bin)$/.test(name));
const packed = Object.fromEntries(wanted.map((name) => [basename(name), gzipSync(readFileSync(join(app, name))).toString("base64")]));
const source = `
  function read(name) {
    const bytes = Uint8Array.from(atob(${JSON.stringify(packed)}[name]), (c) => c.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  }
  export const compile = async (name) => WebAssembly.compile(await read("creel-" + name + "_bg.wasm"));
  export const readModel = async (id) => new Uint8Array(await read(id + ".bin"));
  export const makeWorker = () => new Worker(URL.createObjectURL(new Blob([${JSON.stringify(await bundle("worker.js"))}])));
  export const isKeptOffline = () => true;
  export function keepOffline() {}`;
const [style, script] = [await bundle("style.css"), await bundle("boot.js", source)];
const licences = Object.fromEntries(["LICENSE-MIT", "LICENSE-APACHE"].map((name) => [name, readFileSync(new URL(name, root))]));
const notices = `${licences["LICENSE-MIT"]}\n${readFileSync(join(app, "fonts/LICENSE.txt"))}`.replaceAll("--", "");
const page = readFileSync(join(site, "index.html"), "utf8")
  .replace(/<script.*?<\/script>|<link rel="stylesheet".*?>/g, "")
  .replace("icon.svg", `data:image/svg+xml;base64,${readFileSync(join(site, "icon.svg"), "base64")}`)
  .replace("</head>", () => `<style>${style}</style></head>`)
  .replace("</body>", () => `<script>${script}</script><!--\n${notices}--></body>`);

mkdirSync(release, { recursive: true });
writeFileSync(join(release, "creel.html"), page);
const files = readdirSync(site, { recursive: true, encoding: "utf8" }).filter((name) => statSync(join(site, name)).isFile());
writeFileSync(join(release, `creel-${version}.zip`), zipSync({ ...Object.fromEntries(files.map((name) => [name, readFileSync(join(site, name))])), ...licences }));
