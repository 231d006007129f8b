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
   * @param {boolean} [spread]
   * @returns {(first?: unknown, second?: unknown) => Promise<unknown>}
   */
  const call = (name, start, spread) => async (first, second) => {
    const running = await engine();
    return new Promise((resolve, reject) =>
      running[start]({ name, first, second, spread }, (news) => {
        if ("value" in news) resolve(news.value);
        if (!("failure" in news)) return;
        const { message, line, column } = news.failure;
        reject(Object.assign(new Error(message), line && { line, column }));
      }),
    );
  };
  /** Shares a map's rows among the workers. @param {unknown} scenario @param {{map?: {part?: unknown}}} [options] */
  async function bifurcations(scenario, options) {
    if (!options?.map || typeof options.map !== "object" || options.map.part) return call("bifurcations", "start")(scenario, options);
    const { cores } = await engine();
    const part = (/** @type {unknown} */ _, /** @type {number} */ k) =>
      call("bifurcations", "start", true)(scenario, { ...options, map: { ...options.map, part: [k, cores] } });
    const parts = /** @type {{map: {x: Float64Array, values: Float64Array, outcomes: string[]}}[]} */ (await Promise.all(Array.from({ length: cores }, part)));
    const [{ map }] = parts;
    const size = map.x.length;
    /** @param {"values" | "outcomes"} key */
    const joined = (key) =>
      Array.from({ length: map[key].length && size * size }, (_, cell) => {
        const row = Math.floor(cell / size);
        return parts[row % cores].map[key][Math.floor(row / cores) * size + (cell % size)];
      });
    return { ...parts[0], map: { ...map, values: Float64Array.from(joined("values")), outcomes: joined("outcomes") } };
  }

  return Object.freeze({
    models: call("models", "startHere"),
    /** @param {unknown} scenario */
    link: async (scenario) => site + (await call("link", "startHere")(scenario)),
    scenario: call("scenario", "startHere"),
    simulate: call("simulate", "startHere"),
    equilibria: call("equilibria", "start"),
    criticalDelays: call("criticalDelays", "start"),
    bifurcations,
    economics: call("economics", "start"),
  });
}
