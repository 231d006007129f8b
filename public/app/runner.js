// Advances the engine's tasks a slice at a time, so that whoever hosts them, worker or page, stays free to listen.

import { isCrash } from "./rescue.js";

/**
 * @typedef {{advance(): unknown, free(): void, progress: number | undefined}} Task
 * @typedef {{Task: new (name: string, first: unknown, second: unknown) => Task}} Bindings
 * @typedef {{name: string, first: unknown, second?: unknown, spread?: boolean}} Call
 * @typedef {{message: string, line?: number, column?: number, crashed?: boolean}} Failure
 * @typedef {{progress: number} | {value: unknown} | {failure: Failure}} Update
 */

const SLICE_MS = 10;

/** @param {unknown} error @returns {Failure} */
function describe(error) {
  const { message, line, column } = /** @type {Failure} */ (error);
  const crashed = isCrash(error);
  return crashed ? { message: `Creel met a fault of its own in this computation (${message}).`, crashed } : { message, line, column };
}

/** The one call that is not the engine's. @param {unknown} bytes @param {unknown} module */
async function readWorkbook(bytes, module) {
  const { default: init, workbookText } = await import("./creel-workbook.js");
  await init({ module_or_path: /** @type {WebAssembly.Module} */ (module) });
  return new TextEncoder().encode(workbookText(/** @type {Uint8Array} */ (bytes)));
}

/** @param {Bindings} bindings */
export function createRunner(bindings) {
  /** @type {Set<{task: Task, tell: (update: Update) => void}>} */
  const queue = new Set();
  // A message comes round at once, where a timer would be slowed in a hidden tab.
  const channel = new MessageChannel();
  let awake = false;

  /** @param {{task: Task, tell: (update: Update) => void}} entry */
  function slice(entry) {
    const deadline = performance.now() + SLICE_MS;
    /** @type {Update | undefined} */
    let end;
    try {
      do {
        const value = entry.task.advance();
        if (value !== undefined) end = { value };
      } while (!end && performance.now() < deadline);
    } catch (error) {
      end = { failure: describe(error) };
    }
    queue.delete(entry);
    if (end) {
      if (!("failure" in end && end.failure.crashed)) entry.task.free();
      entry.tell(end);
    } else {
      queue.add(entry);
      if (entry.task.progress !== undefined) entry.tell({ progress: entry.task.progress });
    }
  }

  function wake() {
    if (awake || queue.size === 0) return;
    awake = true;
    channel.port1.onmessage = () => {
      awake = false;
      channel.port1.onmessage = null;
      const [next] = queue;
      if (next) slice(next);
      wake();
    };
    channel.port2.postMessage(null);
  }

  /**
   * @param {Call} call
   * @param {(update: Update) => void} tell
   * @param {boolean} [now] Whether the first slice runs before this returns.
   * @returns {() => void} Cancels the call.
   */
  return function start({ name, first, second }, tell, now = false) {
    if (name === "workbook") {
      readWorkbook(first, second).then((value) => tell({ value }), (error) => tell({ failure: describe(error) }));
      return () => {};
    }
    const entry = { task: new bindings.Task(name, first, second), tell };
    if (now) slice(entry);
    else queue.add(entry);
    wake();
    return () => void (queue.delete(entry) && entry.task.free());
  };
}
