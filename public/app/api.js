// The JavaScript API: the core's calls, as promises.

/** @import {createEngine} from "./engine.js" */

/**
 * @param {() => Promise<ReturnType<typeof createEngine>>} engine
 * @param {string} site The address that links should open.
 */
export function createApi(engine, site) {
  /**
   * @param {string} name
   * @param {"start" | "startHere"} start
   * @returns {(first?: unknown, second?: unknown) => Promise<unknown>}
   */
  const call = (name, start) => async (first, second) => {
    const running = await engine();
    return new Promise((resolve, reject) =>
      running[start]({ name, first, second }, (news) => {
        if ("value" in news) resolve(news.value);
        if (!("failure" in news)) return;
        const { message, line, column } = news.failure;
        reject(Object.assign(new Error(message), line && { line, column }));
      }),
    );
  };
  return Object.freeze({
    models: call("models", "startHere"),
    /** @param {unknown} scenario */
    link: async (scenario) => site + (await call("link", "startHere")(scenario)),
    scenario: call("scenario", "startHere"),
    simulate: call("simulate", "startHere"),
    equilibria: call("equilibria", "start"),
    criticalDelays: call("criticalDelays", "start"),
    economics: call("economics", "start"),
  });
}
