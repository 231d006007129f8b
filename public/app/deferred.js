// The page's way to the engine and the views. Neither is fetched until the first picture is on the screen.

import { loadEngine } from "./engine.js";
import { loadViews } from "./page.js";
import { askToReload } from "./rescue.js";

/** @import {Engine} from "./engine.js" */

/** How long a page that is busy, or in a hidden tab, may put off loading. */
const LONGEST_WAIT_MS = 400;

/** @type {Engine | undefined} */
let engine;
let viewsAreLoaded = false;
/** @type {(value?: unknown) => void} */
let allowLoading;
const allowed = new Promise((resolve) => (allowLoading = resolve));

const keepEngine = async () => void (engine = await loadEngine());
const keepViews = () => loadViews().then(() => void (viewsAreLoaded = true));

/** Resolves when the browser has painted what was just mounted, and has nothing else to do. */
export const painted = () =>
  new Promise((resolve) => {
    setTimeout(resolve, LONGEST_WAIT_MS);
    requestAnimationFrame(() => (window.requestIdleCallback ?? setTimeout)(resolve));
  });

/** A failure is told when the module is wanted. */
const loadBoth = () => Promise.allSettled([keepEngine(), keepViews()]);

/** For a page that opens on a view other than Simulate, which has no picture without both modules. */
export async function loadForFirstPicture() {
  allowLoading();
  await loadBoth();
}

/** @param {boolean} everything Whether to load what is not wanted yet. A frame among many does not. */
export async function loadAfterFirstPicture(everything) {
  allowLoading();
  if (everything) await loadBoth();
}

/** @param {() => Promise<void>} load */
async function need(load) {
  await allowed;
  try {
    await load();
  } catch (error) {
    askToReload();
    throw error;
  }
}

export const hasViews = () => viewsAreLoaded;
export const hasEngine = () => Boolean(engine);
export const needViews = () => need(keepViews);
export const needEngine = () => need(keepEngine).then(loadEngine);

/**
 * Runs a job in a worker. The listener gets a share of progress, the answer's bytes, or a message of failure.
 * @param {Uint8Array} request
 * @param {boolean} spread
 * @param {(update: unknown) => void} listen
 * @returns {() => void} Cancels the job.
 */
export function startJob(request, spread, listen) {
  if (engine) return engine.startJob(request, spread, listen);
  let isWanted = true;
  /** @type {(() => void) | undefined} */
  let cancel;
  needEngine().then(
    (loaded) => isWanted && (cancel = loaded.startJob(request, spread, listen)),
    (error) => isWanted && listen(error.message),
  );
  return () => {
    isWanted = false;
    cancel?.();
  };
}

/** Runs a quick job on the page itself, if the engine is there. @param {Uint8Array} request */
export const answerNow = (request) => engine?.answerNow(request);

/** @param {Uint8Array} file */
export const unpack = async (file) => (await needEngine()).unpack(file);

export { cores } from "./engine.js";
