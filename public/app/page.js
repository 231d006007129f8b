// Loads the page's module. The build cuts it in two (scripts/lib/page.js): what the first picture needs, and "views",
// which has the rest and shares the first part's memory and table of functions.

import init, { addLateParts } from "./creel-page.js";
import { once } from "./loading.js";
import { compile } from "./source.js";

/** @type {WebAssembly.Exports} */
let shared;

export async function loadPage() {
  shared = await init({ module_or_path: await compile("page") });
}

export const loadViews = once(async () => {
  await WebAssembly.instantiate(await compile("views"), { __wasm_split: shared });
  addLateParts();
});

/**
 * A function marked `#[wasm_split(views)]` asks this to load its code. The page calls none before `loadViews` is done.
 * @param {number} callback An index into the table.
 * @param {number} argument
 */
export function __wasm_split_load_views(callback, argument) {
  /** @type {WebAssembly.Table} */ (shared.__indirect_function_table).get(callback)(argument, true);
}
