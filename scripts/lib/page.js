// A step of Trunk's. Builds the page's module for size, and cuts it in two: creel-page, which the first picture needs,
// and creel-views, with all that only functions marked `#[wasm_split(views)]` can reach.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const TARGET = "wasm32-unknown-unknown";
/** What is downloaded is gzipped. Putting like functions together helps that, and the passes that make them unlike do not. */
const OPTIMISE = ["-O2", "--skip-pass=inlining-optimizing", "--skip-pass=local-cse", "--skip-pass=code-folding", "--debuginfo", "--reorder-functions-by-name"];
const STRIP = ["--strip-debug", "--strip-producers"];
const FEATURES = ["--enable-bulk-memory", "--enable-nontrapping-float-to-int"];
/** From WebAssembly's binary format. */
const HEADER_BYTES = 8;
const TABLE_SECTION = 4;
const NO_MAXIMUM = 0;

/** @param {string} command @param {string[]} options */
const run = (command, ...options) => execFileSync(command, options, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: Infinity });

/** The unsigned LEB128 number at `start`, and the place after it. @param {Buffer} bytes @param {number} start */
function readNumber(bytes, start) {
  let [value, end] = [0, start];
  do value += (bytes[end] & 0x7f) * 128 ** (end - start);
  while (bytes[end++] & 0x80);
  return { value, end };
}

/**
 * The splitter gives the table of functions a maximum size, but it has to grow to take the code generated for a model.
 * @param {Buffer} module
 */
function withGrowableTable(module) {
  let start = HEADER_BYTES;
  while (start < module.length) {
    const size = readNumber(module, start + 1);
    const next = size.end + size.value;
    if (module[start] === TABLE_SECTION) {
      // The section holds a count of tables, and then the one table's type, flag, least size and greatest size.
      const [count, type] = module.subarray(size.end);
      if (count !== 1) break;
      const least = module.subarray(size.end + 3, readNumber(module, size.end + 3).end);
      const contents = [count, type, NO_MAXIMUM, ...least];
      return Buffer.concat([module.subarray(0, start), Buffer.from([TABLE_SECTION, contents.length, ...contents]), module.subarray(next)]);
    }
    start = next;
  }
  throw new Error("The page's module does not have exactly one table.");
}

/** @param {string} from @param {string} to @param {(contents: Buffer) => Buffer | string} change */
const rewrite = (from, to, change) => writeFileSync(to, change(readFileSync(from)));

/** The order needs the functions' names, so they are stripped in a second run. @param {string} from @param {string} to */
function optimise(from, to) {
  run("wasm-opt", ...FEATURES, ...OPTIMISE, from, "-o", to);
  run("wasm-opt", ...FEATURES, ...STRIP, to, "-o", to);
}

const site = process.env.TRUNK_STAGING_DIR ?? "dist";
const scratch = mkdtempSync(join(tmpdir(), "creel-"));
try {
  run("cargo", "build", "--locked", "--package", "creel-page", "--profile", "small", "--target", TARGET);
  const { target_directory: built } = JSON.parse(run("cargo", "metadata", "--no-deps", "--format-version", "1"));
  run("wasm-split-cli", join(built, TARGET, "small/creel-page.wasm"), scratch);
  const first = join(scratch, "main.wasm");
  rewrite(first, first, withGrowableTable);
  run("wasm-bindgen", first, "--target", "web", "--out-dir", scratch, "--out-name", "creel-page", "--keep-lld-exports", "--no-demangle", "--no-typescript");
  // public/app/page.js stands in for the splitter's own loader, which could not read from the single file.
  rewrite(join(scratch, "creel-page.js"), join(site, "creel-page.js"), (glue) => String(glue).replace('from "./__wasm_split.js"', 'from "./page.js"'));
  optimise(join(scratch, "creel-page_bg.wasm"), join(site, "creel-page_bg.wasm"));
  optimise(join(scratch, "split_views.wasm"), join(site, "creel-views_bg.wasm"));
} finally {
  rmSync(scratch, { recursive: true });
}
