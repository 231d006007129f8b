// The JavaScript API: the core's calls, as promises.

/** @import {createEngine} from "./engine.js" */

/**
 * @param {ReturnType<typeof createEngine>} engine
 * @param {string} site The address that links should open.
 */
export function createApi(engine, site) {
  /**
   * @param {string} name
   * @param {typeof engine.start} start
   * @returns {(first?: unknown, second?: unknown) => Promise<unknown>}
   */
  const call = (name, start) => (first, second) =>
    new Promise((resolve, reject) =>
      start({ name, first, second }, (news) => {
        if ("value" in news) resolve(news.value);
        if (!("failure" in news)) return;
        const { message, line, column } = news.failure;
        reject(Object.assign(new Error(message), line && { line, column }));
      }),
    );
  return Object.freeze({
    models: call("models", engine.startHere),
    /** @param {unknown} scenario */
    link: async (scenario) => site + (await call("link", engine.startHere)(scenario)),
    scenario: call("scenario", engine.startHere),
    simulate: call("simulate", engine.startHere),
    equilibria: call("equilibria", engine.start),
    criticalDelays: call("criticalDelays", engine.start),
    economics: call("economics", engine.start),
  });
}
