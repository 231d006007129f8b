// Loads the core, draws the page and sets `window.creel`.

import { createApi } from "./api.js";

// The build gives the core's files names that change with their contents, and writes them on this script's tag.
const { glue = "", wasm = "" } = /** @type {HTMLElement} */ (document.querySelector("script[data-glue]")).dataset;
const notice = /** @type {HTMLElement} */ (document.getElementById("starting"));

try {
  const core = await import(new URL(glue, document.baseURI).href);
  await core.default({ module_or_path: new URL(wasm, document.baseURI) });
  core.reportPanics();
  core.mount();
  notice.remove();
  Object.assign(window, { creel: createApi(core, new URL(location.pathname, location.href).href) });
} catch (error) {
  notice.textContent = `Creel could not start. Reload the page, or try a newer browser. (${error})`;
  throw error;
}
