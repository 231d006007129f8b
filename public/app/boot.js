// Draws the page and sets `window.creel`. In a frame, nothing is loaded until the frame comes into sight.

import { createApi } from "./api.js";
import { engine } from "./core.js";
import { mount } from "./creel-page.js";
import { askForHeight, watchVisibility } from "./frame.js";
import { standBy } from "./rescue.js";
import { keepOffline } from "./source.js";

const notice = /** @type {HTMLElement} */ (document.getElementById("starting"));
const offerApi = () => Object.assign(window, { creel: createApi(engine, location.href.split(/[?#]/)[0]) });
const framed = window !== top;

async function boot() {
  standBy();
  if (framed) await new Promise((resolve) => watchVisibility((visible) => (visible ? resolve(null) : offerApi())));
  mount(await engine());
  notice.remove();
  offerApi();
  if (framed) askForHeight();
  else keepOffline();
}

boot().catch((error) => {
  notice.textContent = `Creel could not start. Reload the page, or try a newer browser. (${error})`;
  reportError(error);
});
