// The worker. Its first message brings the engine, which the page has compiled.

import init, * as bindings from "./creel-engine.js";
import { createRunner } from "./runner.js";

/** @type {Promise<ReturnType<typeof createRunner>>} */
let runner;
/** @type {Map<number, () => void>} */
const running = new Map();

/** @param {WebAssembly.Module} module */
async function load(module) {
  await init({ module_or_path: module });
  return createRunner(bindings);
}

addEventListener("message", async ({ data: { module, ping, id, call } }) => {
  if (module) {
    runner = load(module);
    runner.then(() => postMessage({ ready: true }), reportError);
    return;
  }
  const start = await runner;
  if (ping) return postMessage({ ready: true });
  running.get(id)?.();
  running.delete(id);
  if (!call) return;
  const cancel = start(call, (update) => {
    if (!("progress" in update)) running.delete(id);
    postMessage({ id, update });
  });
  running.set(id, cancel);
});
