// Serves dist/ at the port given, or at any free one if that is taken.

import { serve } from "./lib/server.js";

const headers = { "access-control-allow-origin": "*", "cache-control": "no-cache" };
const site = await serve("dist", { port: Number(process.argv[2]), headers }).catch(() => serve("dist", { headers }));
console.log(`Creel is at ${site.url} (Ctrl-C stops it)`);
