// Loads the engine, the module that computes, when it is first needed.

import { once } from "./loading.js";
import { compile } from "./source.js";

/** @typedef {ReturnType<typeof import("./workers.js").createEngine>} Engine */

const MOST_WORKERS = 8;

/** How many workers may share a large computation. */
export const cores = () => Math.min(globalThis.navigator?.hardwareConcurrency || 1, MOST_WORKERS);

/** @type {() => Promise<Engine>} */
export const loadEngine = once(async () => {
  const [module, bindings, { createEngine }] = await Promise.all([compile("engine"), import("./creel-engine.js"), import("./workers.js")]);
  await bindings.default({ module_or_path: module });
  return createEngine(bindings, module, cores());
});
