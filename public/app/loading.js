// What the modules that load after the first picture have in common.

/** A release's files are in a folder of their own, so they are gone once the site has been updated. */
export const NOT_LOADED = "Part of Creel could not be loaded. The site may have been updated since this page was opened, or the network is down. Reload the page.";

/**
 * Loads something at the first call, and gives the same at every later one. After a failure the next call tries again.
 * @template T
 * @param {() => Promise<T>} load
 * @returns {() => Promise<T>}
 */
export function once(load) {
  /** @type {Promise<T> | undefined} */
  let loading;
  /** @param {unknown} cause @returns {never} */
  function fail(cause) {
    loading = undefined;
    throw new Error(NOT_LOADED, { cause });
  }
  return () => (loading ??= load().catch(fail));
}
