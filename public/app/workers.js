// Runs calls in workers, or in slices on the page where those are refused.

import { createRunner } from "./runner.js";
import { compile, makeWorker } from "./source.js";

/** @import {Bindings, Call, Update} from "./runner.js" */

/** A worker is given up if it has not started by then, or has work and says nothing for so long. */
const READY_SECONDS = 8;
const SILENT_SECONDS = 15;
/** The engine refuses a longer file, so it needs to see only one byte more. */
const MOST_BYTES = 20 * 1024 * 1024;
/** How a workbook starts: as a zip archive (.xlsx and .ods), or as Microsoft's compound file (.xls). */
const WORKBOOK_STARTS = [
  [0x50, 0x4b, 3, 4],
  [0xd0, 0xcf, 0x11, 0xe0],
];
const NO_READER = "The reader of workbooks could not be loaded. Reload the page and try again, or save the sheet as CSV.";

/** @typedef {{call: Call, tell: (update: Update) => void, worker?: Worker, cancel?: () => void}} Entry */

/**
 * @param {Bindings} bindings
 * @param {WebAssembly.Module} module
 * @param {number} cores The most workers to start.
 */
export function createEngine(bindings, module, cores) {
  const runHere = createRunner(bindings);
  /** @type {Map<number, Entry>} */
  const pending = new Map();
  /** @type {Worker[]} */
  let workers = [];
  let refused = false;
  let nextId = 0;

  /** @param {number} id @param {Update} update */
  function deliver(id, update) {
    const entry = pending.get(id);
    if (!("progress" in update)) pending.delete(id);
    entry?.tell(update);
  }

  /** Hands a worker's calls to another, or to the page. @param {Worker} worker @param {boolean} forGood */
  function retire(worker, forGood) {
    worker.terminate();
    workers = workers.filter((other) => other !== worker);
    refused ||= forGood;
    callsOf(worker).forEach(([id, entry]) => dispatch(id, entry));
  }

  /** @param {Worker} worker */
  const callsOf = (worker) => [...pending].filter(([, entry]) => entry.worker === worker);

  function spawn() {
    const worker = makeWorker();
    let [started, unanswered] = [false, 0];
    /** @param {boolean} blamed Whatever brought down a working worker would bring down the next, so its calls fail. */
    function giveUp(blamed) {
      clearInterval(heartbeat);
      const lost = blamed ? callsOf(worker) : [];
      lost.forEach(([, entry]) => (entry.worker = undefined));
      retire(worker, !started);
      lost.forEach(([id]) => deliver(id, { failure: { message: "The computation stopped unexpectedly. Change a setting to try again." } }));
    }
    // A worker that the browser ends, for want of memory, sends no word of it.
    const heartbeat = setInterval(() => {
      if (started && callsOf(worker).length === 0) return;
      if (++unanswered > (started ? SILENT_SECONDS : READY_SECONDS)) giveUp(started);
      else worker.postMessage({ ping: true });
    }, 1000);
    /** @param {Event} event */
    const failed = (event) => {
      event.preventDefault();
      giveUp(started);
    };
    Object.assign(worker, { onerror: failed, onmessageerror: failed });
    worker.onmessage = ({ data: { id, update } }) => {
      [started, unanswered] = [true, 0];
      if (update) deliver(id, update);
      if (update?.failure?.crashed) giveUp(false);
    };
    worker.postMessage({ module });
    workers.push(worker);
  }

  /** Only a call that is one of many starts more workers. @param {Call} call */
  function choose(call) {
    /** @param {Worker} worker */
    const load = (worker) => callsOf(worker).length;
    try {
      if (!refused && workers.length < (call.spread ? cores : 1) && workers.every(load)) spawn();
    } catch {
      refused = true;
    }
    return workers.toSorted((a, b) => load(a) - load(b))[0];
  }

  /** @param {number} id @param {Entry} entry */
  function dispatch(id, entry) {
    entry.worker = choose(entry.call);
    try {
      if (entry.worker) return entry.worker.postMessage({ id, call: entry.call });
    } catch {
      // The arguments cannot be copied to a worker. The page can read them as they are.
      entry.worker = undefined;
    }
    entry.cancel = runHere(entry.call, (update) => deliver(id, update));
  }

  /** @param {Call} call @param {(update: Update) => void} tell @returns {() => void} Cancels the call. */
  function start(call, tell) {
    /** @type {[number, Entry]} */
    const [id, entry] = [nextId++, { call, tell }];
    pending.set(id, entry);
    dispatch(id, entry);
    return () => {
      if (!pending.delete(id)) return;
      entry.cancel?.();
      entry.worker?.postMessage({ id });
    };
  }

  /** @param {Call} call @param {boolean} [here] For a call that is usually over at once. @returns {Promise<unknown>} */
  const ask = (call, here) =>
    new Promise((resolve, reject) => {
      /** @param {Update} update */
      function tell(update) {
        if ("value" in update) resolve(update.value);
        if (!("failure" in update)) return;
        const { message, line, column } = update.failure;
        reject(Object.assign(new Error(message), line && { line, column }));
      }
      if (here) runHere(call, tell, true);
      else start(call, tell);
    });

  /** Gives a file as bytes, and a workbook as the text of its sheets. Anything else stays as it is. @param {unknown} file */
  async function unpack(file) {
    if (file instanceof Blob) file = await file.slice(0, MOST_BYTES + 1).arrayBuffer();
    if (file instanceof ArrayBuffer) file = new Uint8Array(file);
    if (!ArrayBuffer.isView(file)) return typeof file === "string" ? file.slice(0, MOST_BYTES + 1) : file;
    const bytes = new Uint8Array(file.buffer, file.byteOffset, file.byteLength).slice(0, MOST_BYTES + 1);
    const isWorkbook = WORKBOOK_STARTS.some((start) => start.every((byte, k) => bytes[k] === byte));
    if (bytes.length > MOST_BYTES || !isWorkbook) return bytes;
    const reader = await compile("workbook").catch(() => Promise.reject(new Error(NO_READER)));
    return ask({ name: "workbook", first: bytes, second: reader });
  }

  /** A job's answer, computed before this returns, or `undefined` if it fails. @param {Uint8Array} request */
  function answerNow(request) {
    try {
      const task = new bindings.Task("job", request, undefined);
      let answer;
      while (answer === undefined) answer = task.advance();
      task.free();
      return answer;
    } catch {
      // The page then asks a worker, which says what went wrong.
      return undefined;
    }
  }

  return {
    ask,
    unpack,
    answerNow,
    /**
     * For the page. The listener gets a share of progress, the answer's bytes, or a message of failure.
     * @param {Uint8Array} request
     * @param {boolean} spread
     * @param {(update: unknown) => void} listen
     */
    startJob: (request, spread, listen) =>
      start({ name: "job", first: request, spread }, (update) =>
        listen("progress" in update ? update.progress : "value" in update ? update.value : update.failure.message),
      ),
  };
}
