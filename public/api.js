// The JavaScript API: the core's calls, as promises.

/**
 * @param {Record<string, (...args: unknown[]) => unknown>} core The exports of the WebAssembly module.
 * @param {string} site The address that links should open.
 */
export function createApi(core, site) {
  return Object.freeze({
    models: async () => core.models(),
    /** @param {unknown} scenario */
    link: async (scenario) => site + core.link(scenario),
    /** @param {unknown} link */
    scenario: async (link) => core.scenario(link),
    /** @param {unknown} scenario @param {unknown} [options] */
    simulate: async (scenario, options) => core.simulate(scenario, options),
  });
}
