// The worker. Its first message names the very build that the page is running.

import { createRunner } from "./runner.js";

/** @type {Promise<ReturnType<typeof createRunner>>} */
let runner;
/** @type {Map<number, () => void>} */
const running = new Map();

/** @param {{glue: string, module: WebAssembly.Module}} build */
async function load({ glue, module }) {
  const core = await import(glue);
  await core.default({ module_or_path: module });
  core.reportPanics();
  return createRunner(core);
}

addEventListener("message", async ({ data: { build, id, call } }) => {
  if (build) {
    runner = load(build);
    runner.then(() => postMessage({ ready: true }), reportError);
    return;
  }
  const start = await runner;
  running.get(id)?.();
  running.delete(id);
  if (!call) return;
  const cancel = start(call, (news) => {
    if (!("progress" in news)) running.delete(id);
    postMessage({ id, news });
  });
  running.set(id, cancel);
});
