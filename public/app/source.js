// Where the WebAssembly modules, the models and the worker come from. The single-file release has its own version of this module.

/** Compiles while downloading, unless the host does not know WebAssembly's media type. @param {"page" | "views" | "engine" | "workbook"} name */
export async function compile(name) {
  const address = new URL(`creel-${name}_bg.wasm`, import.meta.url);
  // Node cannot fetch a file.
  const files = address.protocol === "file:" && globalThis.process?.getBuiltinModule("node:fs");
  if (files) return WebAssembly.compile(files.readFileSync(address));
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the host answered ${response.status}`);
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

/** @param {string} id */
export async function readModel(id) {
  return new Uint8Array(await (await fetch(new URL(`models/${id}.bin`, import.meta.url))).arrayBuffer());
}

/** A worker's script has to be of the page's own origin, so from any other a stub imports it. */
export function makeWorker() {
  const script = new URL("worker.js", import.meta.url);
  if (script.origin === self.origin) return new Worker(script, { type: "module" });
  const stub = `const early = [];
    onmessage = ({ data }) => early.push(data);
    import(${JSON.stringify(script)}).then(() => {
      onmessage = null;
      early.forEach((data) => dispatchEvent(new MessageEvent("message", { data })));
    }, reportError);`;
  return new Worker(URL.createObjectURL(new Blob([stub], { type: "text/javascript" })));
}

/** In a sandbox even asking throws. */
export function isKeptOffline() {
  try {
    return Boolean(navigator.serviceWorker.controller);
  } catch {
    return false;
  }
}

/** Keeps the site for use without a network. A browser may refuse, and then it simply is not kept. */
export async function keepOffline() {
  try {
    await navigator.serviceWorker.register(new URL("../offline.js", import.meta.url));
  } catch {
    // Plain HTTP, a private window or a sandbox.
  }
}
