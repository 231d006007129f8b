// Runs calls in workers, or in slices on the page where those are refused.

import { createRunner } from "./runner.js";
import { compile, makeWorker } from "./source.js";

/** @import {Call, Core, News} from "./runner.js" */

/** A worker is given up if it has not started by then, or has work and says nothing for so long. */
const READY_SECONDS = 8;
const SILENT_SECONDS = 15;
const MOST_WORKERS = 8;
/** The core refuses a longer file, so it needs to see only one byte more. */
const MOST_BYTES = 20 * 1024 * 1024;

/** @typedef {{call: Call, tell: (news: News) => void, worker?: Worker, cancel?: () => void}} Entry */

/**
 * @param {Core} core
 * @param {WebAssembly.Module} module
 */
export function createEngine(core, module) {
  const runHere = createRunner(core);
  const cores = Math.min(globalThis.navigator?.hardwareConcurrency || 1, MOST_WORKERS);
  /** @type {Map<number, Entry>} */
  const pending = new Map();
  /** @type {Worker[]} */
  let workers = [];
  let refused = false;
  let nextId = 0;

  /** @param {number} id @param {News} news */
  function deliver(id, news) {
    const entry = pending.get(id);
    if (!("progress" in news)) pending.delete(id);
    entry?.tell(news);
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
      clearInterval(pulse);
      const lost = blamed ? callsOf(worker) : [];
      lost.forEach(([, entry]) => (entry.worker = undefined));
      retire(worker, !started);
      lost.forEach(([id]) => deliver(id, { failure: { message: "The computation stopped unexpectedly. Change a setting to try again." } }));
    }
    // A worker that the browser ends, for want of memory, sends no word of it.
    const pulse = setInterval(() => {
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
    worker.onmessage = ({ data: { id, news } }) => {
      [started, unanswered] = [true, 0];
      if (news) deliver(id, news);
      if (news?.failure?.crashed) giveUp(false);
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
    entry.cancel = runHere(entry.call, (news) => deliver(id, news));
  }

  /** @param {Call} call @param {(news: News) => void} tell @returns {() => void} Cancels the call. */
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
      /** @param {News} news */
      function tell(news) {
        if ("value" in news) resolve(news.value);
        if (!("failure" in news)) return;
        const { message, line, column } = news.failure;
        reject(Object.assign(new Error(message), line && { line, column }));
      }
      if (here) runHere(call, tell, true);
      else start(call, tell);
    });

  /** Gives a file as bytes, and a workbook as the text of its cells. Anything else stays as it is. @param {unknown} file */
  async function unpack(file) {
    if (file instanceof Blob) file = await file.slice(0, MOST_BYTES + 1).arrayBuffer();
    if (file instanceof ArrayBuffer) file = new Uint8Array(file);
    if (!ArrayBuffer.isView(file)) return typeof file === "string" ? file.slice(0, MOST_BYTES + 1) : file;
    const bytes = new Uint8Array(file.buffer, file.byteOffset, file.byteLength).slice(0, MOST_BYTES + 1);
    if (bytes.length > MOST_BYTES || ![0x50, 0x4b, 3, 4].every((byte, k) => bytes[k] === byte)) return bytes;
    const reader = await compile("sheets").catch(() => Promise.reject(new Error("The reader of workbooks could not be loaded. Try again, or save the sheet as CSV.")));
    return ask({ name: "sheet", first: bytes, second: reader });
  }

  return {
    cores,
    ask,
    unpack,
    /**
     * For the page. The listener gets a share of progress, the answer's bytes, or a message of failure.
     * @param {Uint8Array} request
     * @param {boolean} spread
     * @param {(news: unknown) => void} listen
     */
    startJob: (request, spread, listen) =>
      start({ name: "job", first: request, spread }, (news) =>
        listen("progress" in news ? news.progress : "value" in news ? news.value : news.failure.message),
      ),
  };
}
