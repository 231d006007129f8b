// A step of Trunk's. Builds the page's module for size, and cuts it in two: creel-page, which the first picture needs,
// and creel-views, with all that only functions marked `#[wasm_split(views)]` can reach. The reader of workbooks is
// built beside it, so that the core is compiled once for both.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { withGrowableTables, withImportsRenamed, withoutExports } from "./sections.js";

const TARGET = "wasm32-unknown-unknown";
/** What is downloaded is gzipped. Putting like functions together helps that, and the passes that make them unlike do not. */
const OPTIMISE = ["-O2", "--skip-pass=inlining-optimizing", "--skip-pass=local-cse", "--skip-pass=code-folding", "--debuginfo", "--reorder-functions-by-name"];
const STRIP = ["--strip-debug", "--strip-producers"];
const FEATURES = ["--enable-bulk-memory", "--enable-nontrapping-float-to-int"];
/** wasm-bindgen ends the name of each import with a hash, which does not compress. */
const HASHED_NAME = /\b__wb(?:g|indgen)_\w+_[0-9a-f]{16}\b/g;
/** A crate that Leptos depends on exports adapters for streams, which the page never uses. */
const STREAM_EXPORTS = /intounderlying/;
const STREAM_GLUE = /^export class IntoUnderlying.*?^if \(Symbol.dispose\)[^\n]*|^const IntoUnderlying\w+Finalization.*?\)\);$/gms;

/** @param {string} command @param {string[]} options */
const run = (command, ...options) => execFileSync(command, options, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: Infinity });

/** @param {string} from @param {string} to @param {(contents: Buffer) => Buffer | string} change */
const rewrite = (from, to, change) => writeFileSync(to, change(readFileSync(from)));

/** The order needs the functions' names, so they are stripped in a second run. @param {string} from @param {string} to */
function optimise(from, to) {
  run("wasm-opt", ...FEATURES, ...OPTIMISE, from, "-o", to);
  run("wasm-opt", ...FEATURES, ...STRIP, to, "-o", to);
}

/** @type {Map<string, string>} */
const shortNames = new Map();

/** Gives each hashed name in the text a short one, which is the same at every call. @param {string} text */
const shortened = (text) =>
  text.replace(HASHED_NAME, (name) => {
    const short = shortNames.get(name) ?? `$${shortNames.size.toString(36)}`;
    shortNames.set(name, short);
    return short;
  });

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
const scratch = mkdtempSync(join(tmpdir(), "creel-"));
try {
  run("cargo", "build", "--locked", "--package", "creel-page", "--package", "creel-workbook", "--features", "creel-core/staged", "--profile", "small", "--target", TARGET);
  const { target_directory: built } = JSON.parse(run("cargo", "metadata", "--no-deps", "--format-version", "1"));
  run("wasm-split-cli", join(built, TARGET, "small/creel-page.wasm"), scratch);
  const first = join(scratch, "main.wasm");
  // The splitter gives the table of functions a greatest size, but it has to grow to take the code generated for a model.
  rewrite(first, first, withGrowableTables);
  run("wasm-bindgen", first, "--target", "web", "--out-dir", scratch, "--out-name", "creel-page", "--keep-lld-exports", "--no-demangle", "--no-typescript");
  rewrite(join(scratch, "creel-page.js"), join(site, "creel-page.js"), (glue) => {
    // public/app/page.js stands in for the splitter's own loader, which could not read from the single file.
    const withLoader = String(glue).replace('from "./__wasm_split.js"', 'from "./page.js"');
    return shortened(withLoader.replace(STREAM_GLUE, ""));
  });
  rewrite(join(scratch, "creel-page_bg.wasm"), first, (module) => withImportsRenamed(withoutExports(module, STREAM_EXPORTS), shortened));
  optimise(first, join(site, "creel-page_bg.wasm"));
  optimise(join(scratch, "split_views.wasm"), join(site, "creel-views_bg.wasm"));

  run("wasm-bindgen", join(built, TARGET, "small/creel-workbook.wasm"), "--target", "web", "--out-dir", site, "--no-typescript");
  run("wasm-opt", ...FEATURES, "-O1", ...STRIP, join(site, "creel-workbook_bg.wasm"), "-o", join(site, "creel-workbook_bg.wasm"));
} finally {
  rmSync(scratch, { recursive: true });
}
