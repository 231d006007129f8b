// Creel for course notes and notebooks: the API, and the `<creel-model>` element. The engine loads at the first call.

import { createApi } from "./app/api.js";
import { defineElement } from "./app/element.js";

const site = new URL("index.html", import.meta.url).href;
const creel = createApi(site);
if (globalThis.customElements) defineElement(creel.link, site);

export const { models, link, scenario, simulate, equilibria, criticalDelays, bifurcations, economics } = creel;
export const { orbits } = creel;
export const { cycles, lyapunov } = creel;
export const { ensemble, readTable, fit, importOde, exportCode } = creel;
export const { strategies } = creel;
export default creel;
export const { demography } = creel;
