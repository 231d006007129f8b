// The JavaScript API: the engine's calls, as promises. The engine loads at the first of them.

import { cores as countCores, loadEngine } from "./engine.js";

/** @param {string} site The address that links should open. */
export function createApi(site) {
  /**
   * @param {string} name
   * @param {{here?: boolean, spread?: boolean}} [where]
   * @returns {(first?: unknown, second?: unknown) => Promise<unknown>}
   */
  const call = (name, { here, spread } = {}) => async (first, second) => (await loadEngine()).ask({ name, first, second, spread }, here);
  /** @param {unknown} file */
  const unpack = async (file) => (await loadEngine()).unpack(file);
  /** Shares a map's rows among the workers. @param {unknown} scenario @param {{map?: {part?: unknown}}} [options] */
  async function bifurcations(scenario, options) {
    if (!options?.map || typeof options.map !== "object" || options.map.part) return call("bifurcations")(scenario, options);
    const cores = countCores();
    const part = (/** @type {unknown} */ _, /** @type {number} */ k) =>
      call("bifurcations", { spread: true })(scenario, { ...options, map: { ...options.map, part: [k, cores] } });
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

  /**
   * A call whose runs the workers share. Each makes some of the parts, and joining them in order gives the same numbers
   * however many workers there are.
   * @param {string} name
   * @returns {(scenario: unknown, options?: unknown) => Promise<unknown>}
   */
  const shared = (name) => async (scenario, options) => {
    const workers = countCores();
    const share = (/** @type {unknown} */ _, /** @type {number} */ worker) => call(`${name}Parts`, { spread: true })(scenario, { options, worker, workers });
    const parts = await Promise.all(Array.from({ length: workers }, share));
    return call(`${name}Join`, { here: true })(scenario, { options, parts });
  };

  return Object.freeze({
    models: call("models", { here: true }),
    /** @param {unknown} scenario */
    link: async (scenario) => site + (await call("link", { here: true })(scenario)),
    scenario: call("scenario", { here: true }),
    simulate: call("simulate", { here: true }),
    ensemble: shared("ensemble"),
    strategies: shared("strategies"),
    equilibria: call("equilibria"),
    cycles: call("cycles"),
    lyapunov: call("lyapunov"),
    demography: call("demography"),
    criticalDelays: call("criticalDelays"),
    bifurcations,
    economics: call("economics"),
    orbits: call("orbits", { here: true }),
    /** @param {unknown} file @param {unknown} [options] */
    readTable: async (file, options) => call("readTable")(await unpack(file), options),
    /** @param {unknown} scenario @param {{data?: unknown}} [options] */
    fit: async (scenario, options) => call("fit")(scenario, { ...options, data: await unpack(options?.data) }),
    /** @param {unknown} file */
    importOde: async (file) => call("importOde", { here: true })(await unpack(file)),
    exportCode: call("exportCode"),
  });
}
