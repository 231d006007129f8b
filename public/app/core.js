// Starts the core, once, when it is first needed.

import init, * as core from "./creel-page.js";
import { createEngine } from "./engine.js";
import { compile } from "./source.js";

/** @type {Promise<ReturnType<typeof createEngine>> | undefined} */
let started;

async function start() {
  const module = await compile("page");
  await init({ module_or_path: module });
  core.prepare();
  return createEngine(core, module);
}

export const engine = () => (started ??= start());
