// The service worker. The page itself comes from the network when there is one, so a new release shows at once.
// Everything that it loads is in its own release's folder, and comes from the cache.

// The build writes in the folder's name and the whole list of files.
const FOLDER = "app/";
const FILES = ["index.html"];
/** How long the network may take before the kept copy is used. */
const PATIENCE_MS = 3000;

/** @typedef {Event & {waitUntil(work: Promise<unknown>): void, request: Request, respondWith(answer: Promise<Response>): void}} WorkerEvent */
const scope = /** @type {{skipWaiting(): Promise<void>, clients: {claim(): Promise<void>}, addEventListener(type: string, listen: (event: WorkerEvent) => void): void}} */ (
  /** @type {unknown} */ (self)
);
const site = new URL(".", location.href).href;
const prefix = `creel ${site} `;

/** @param {string} file @returns {Promise<[string, Response]>} */
async function download(file) {
  // What lies outside the folder keeps its name, so the browser's own copy may be an old one.
  const response = await fetch(site + file, { cache: file.startsWith(FOLDER) ? "default" : "reload" });
  if (!response.ok) throw new Error(`The host answered ${response.status} for ${file}.`);
  // Some hosts redirect index.html to the folder, and a browser opens no page from a response that was redirected.
  return [site + file, new Response(await response.blob(), { headers: response.headers })];
}

/** Keeps every file or none. */
async function install() {
  const downloads = await Promise.all(FILES.map(download));
  const cache = await caches.open(prefix + FOLDER);
  await Promise.all(downloads.map(([address, response]) => cache.put(address, response)));
  await scope.skipWaiting();
}

/** The release before this one stays, for tabs that are still open on it. */
async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== prefix + FOLDER);
  await Promise.all(older.slice(0, -1).map((name) => caches.delete(name)));
  await scope.clients.claim();
}

/** @param {Request} request @param {string} file */
async function answer(request, file) {
  if (file.startsWith("app-")) return (await caches.match(site + file)) ?? fetch(request);
  const kept = await caches.match(site + file, { cacheName: prefix + FOLDER });
  const fresh = fetch(request, { cache: "no-cache" });
  if (!kept) return fresh;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([fresh.then((response) => (response.status >= 400 ? kept : response)).catch(() => kept), late]);
}

scope.addEventListener("install", (event) => event.waitUntil(install()));
scope.addEventListener("activate", (event) => event.waitUntil(activate()));
scope.addEventListener("fetch", (event) => {
  const address = event.request.url.split(/[?#]/)[0];
  const path = address.slice(site.length) || "index.html";
  // Such a host also drops ".html" from the names of other pages.
  const file = FILES.includes(`${path}.html`) ? `${path}.html` : path;
  const isOurs = address.startsWith(site) && (FILES.includes(file) || /^app-[0-9a-f]{10}\//.test(file));
  if (isOurs && event.request.method === "GET") event.respondWith(answer(event.request, file));
});
