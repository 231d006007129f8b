// Draws the page and then sets `window.creel`. In a frame, nothing is loaded until the frame comes into sight.

import { createApi } from "./api.js";
import { addModel, mount } from "./creel-page.js";
import { loadAfterFirstPicture, loadForFirstPicture, painted } from "./deferred.js";
import { fetchModels } from "./models.js";
import { loadPage } from "./page.js";
import { watchForCrashes } from "./rescue.js";
import { askForHeight, watchVisibility } from "./screen.js";
import { isKeptOffline, keepOffline } from "./source.js";

const notice = /** @type {HTMLElement} */ (document.getElementById("starting"));
const offerApi = () => Object.assign(window, { creel: createApi(location.href.split(/[?#]/)[0]) });
const useMathFont = () => document.documentElement.classList.add("typeset");
const framed = window !== top;

async function boot() {
  watchForCrashes();
  if (framed) await new Promise((resolve) => watchVisibility((visible) => (visible ? resolve(null) : offerApi())));
  const [models] = await Promise.all([fetchModels(location.href), loadPage()]);
  models.forEach(addModel);
  // A page that is kept for use offline has the font at hand.
  if (!framed && isKeptOffline()) useMathFont();
  mount();
  notice.remove();
  if (framed) askForHeight();
  const hasPicture = Boolean(document.querySelector("canvas"));
  if (hasPicture) {
    offerApi();
    await painted();
    useMathFont();
    await loadAfterFirstPicture(!framed);
  } else {
    useMathFont();
    await loadForFirstPicture();
    offerApi();
  }
  if (!framed) keepOffline();
}

boot().catch((error) => {
  notice.textContent = `Creel could not start. Reload the page, or try a newer browser. (${error})`;
  reportError(error);
});
