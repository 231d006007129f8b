// Runs calls in a worker, or in slices on the page where a worker is refused.

import { createRunner } from "./runner.js";
import { makeWorker } from "./source.js";

/** @import {Call, Core, News} from "./runner.js" */

/** A worker that has not answered by then is given up. */
const READY_MS = 8000;

/**
 * @param {Core} core
 * @param {WebAssembly.Module} module
 */
export function createEngine(core, module) {
  const runHere = createRunner(core);
  /** @type {Map<number, {call: Call, tell: (news: News) => void, cancel?: () => void}>} */
  const pending = new Map();
  /** @type {Worker | undefined} */
  let worker;
  let refused = false;
  let nextId = 0;

  /** @param {number} id @param {News} news */
  function deliver(id, news) {
    const entry = pending.get(id);
    if (!("progress" in news)) pending.delete(id);
    entry?.tell(news);
  }

  /** Hands the calls that the worker had to a new one, or to the page. @param {boolean} forGood */
  function replaceWorker(forGood) {
    worker?.terminate();
    worker = undefined;
    refused ||= forGood;
    for (const [id, entry] of pending) if (!entry.cancel) dispatch(id);
  }

  function spawn() {
    const fresh = makeWorker();
    const giveUp = () => fresh === worker && replaceWorker(true);
    const timer = setTimeout(giveUp, READY_MS);
    fresh.onerror = fresh.onmessageerror = (event) => {
      event.preventDefault();
      giveUp();
    };
    fresh.onmessage = ({ data: { ready, id, news } }) => {
      if (ready) return clearTimeout(timer);
      deliver(id, news);
      if (news.failure?.crashed) replaceWorker(false);
    };
    fresh.postMessage({ module });
    return fresh;
  }

  /** @param {number} id */
  function dispatch(id) {
    const entry = pending.get(id);
    if (!entry) return;
    try {
      if (!refused) worker ??= spawn();
    } catch {
      refused = true;
    }
    try {
      if (worker) return worker.postMessage({ id, call: entry.call });
    } catch {
      // The arguments cannot be copied to a worker. The page can read them as they are.
    }
    entry.cancel = runHere(entry.call, (news) => deliver(id, news));
  }

  /** @param {Call} call @param {(news: News) => void} tell @returns {() => void} Cancels the call. */
  function start(call, tell) {
    const id = nextId++;
    pending.set(id, { call, tell });
    dispatch(id);
    return () => {
      const entry = pending.get(id);
      pending.delete(id);
      if (entry?.cancel) entry.cancel();
      else if (entry) worker?.postMessage({ id });
    };
  }

  return {
    start,
    /** For calls that are usually over at once. @param {Call} call @param {(news: News) => void} tell */
    startHere: (call, tell) => runHere(call, tell, true),
    /**
     * For the page. The listener gets a share of progress, the answer's bytes, or a message of failure.
     * @param {Uint8Array} request
     * @param {(news: unknown) => void} listen
     */
    startJob: (request, listen) =>
      start({ name: "job", first: request }, (news) =>
        listen("progress" in news ? news.progress : "value" in news ? news.value : news.failure.message),
      ),
  };
}
