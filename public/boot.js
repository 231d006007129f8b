// Loads the core, draws the page and sets `window.creel`.

import { createApi } from "./api.js";
import { createEngine } from "./engine.js";

// The build gives the core's files names that change with their contents, and writes them on this script's tag.
const files = /** @type {HTMLElement} */ (document.querySelector("script[data-glue]")).dataset;
const [glue, wasm] = [files.glue, files.wasm].map((file = "") => new URL(file, document.baseURI).href);
const notice = /** @type {HTMLElement} */ (document.getElementById("starting"));

/** Compiles while downloading, unless the host does not know WebAssembly's media type. */
async function compile() {
  const response = await fetch(wasm);
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

try {
  const [core, module] = await Promise.all([import(glue), compile()]);
  await core.default({ module_or_path: module });
  core.reportPanics();
  const engine = createEngine(core, { glue, module });
  core.mount(engine);
  notice.remove();
  Object.assign(window, { creel: createApi(engine, new URL(location.pathname, location.href).href) });
} catch (error) {
  notice.textContent = `Creel could not start. Reload the page, or try a newer browser. (${error})`;
  throw error;
}
