// The worker. Its first message brings the page's own compiled module.

import init, * as core from "./creel-page.js";
import { createRunner } from "./runner.js";

/** @type {Promise<ReturnType<typeof createRunner>>} */
let runner;
/** @type {Map<number, () => void>} */
const running = new Map();

/** @param {WebAssembly.Module} module */
async function load(module) {
  await init({ module_or_path: module });
  core.prepare();
  return createRunner(core);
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
  const cancel = start(call, (news) => {
    if (!("progress" in news)) running.delete(id);
    postMessage({ id, news });
  });
  running.set(id, cancel);
});
