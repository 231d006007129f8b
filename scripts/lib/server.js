// A file server on the loopback address, for `scripts/serve` and the browser tests.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, posix } from "node:path";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".txt": "text/plain; charset=utf-8",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

/**
 * @param {string} root The folder to serve.
 * @param {{port?: number, folder?: string, headers?: Record<string, string>, redirects?: Record<string, string>}} options
 *   `folder` is where it appears, and `redirects` sends paths on to others.
 * @returns {Promise<{url: string, close: () => void}>}
 */
export async function serve(root, { port = 0, folder = "/", headers = {}, redirects = {} } = {}) {
  const server = createServer(async (request, response) => {
    try {
      const path = posix.normalize(decodeURIComponent((request.url ?? "/").split("?")[0]));
      if (!path.startsWith(folder) || path.includes("\\")) throw new Error("outside the site");
      if (path in redirects) return void response.writeHead(308, { location: redirects[path] }).end();
      const file = join(root, path.slice(folder.length), path.endsWith("/") ? "index.html" : "");
      const body = await readFile(file);
      response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream", ...headers });
      response.end(body);
    } catch {
      response.writeHead(404).end("Not found");
    }
  });
  await new Promise((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", () => resolve(null)));
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${address.port}${folder}`, close: () => server.close().closeAllConnections() };
}
