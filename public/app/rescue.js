// What the reader is told if the page's module stops, or another cannot be loaded. This uses no WebAssembly.

import { keepDraft } from "./drafts.js";
import { NOT_LOADED } from "./loading.js";

/** A panic or a lack of memory is a trap, and a stack that is full a RangeError. @param {unknown} error */
export const isCrash = (error) => error instanceof WebAssembly.RuntimeError || error instanceof RangeError;

/** @param {string} textContent @param {boolean} afresh */
function restart(textContent, afresh) {
  function onclick() {
    if (afresh) history.replaceState(null, "", location.pathname);
    location.reload();
  }
  return Object.assign(document.createElement("button"), { textContent, onclick });
}

/** @param {unknown} error */
function rescue(error) {
  if (!isCrash(error) || document.querySelector("dialog.crashed")) return;
  const typed = [...document.querySelectorAll("textarea")].filter((area) => area.value && !area.readOnly);
  const dialog = Object.assign(document.createElement("dialog"), { ariaLabel: "Creel has stopped", className: "refused crashed", role: "alertdialog" });
  dialog.append("Creel met a fault of its own and has stopped, so the plots may be old. Your settings are in the address.");
  for (const { value, className } of typed) {
    // With no good form on record, the draft is offered but does not open by itself and stop the page again.
    if (className === "source") keepDraft(value, value, "");
    const where = className === "source" ? " This text is kept under Your drafts, in the Equations view." : " Copy this before you restart.";
    dialog.append(Object.assign(document.createElement("p"), { textContent: where }));
    dialog.append(Object.assign(document.createElement("textarea"), { value, readOnly: true, rows: 8, ariaLabel: "What you typed" }));
  }
  const buttons = Object.assign(document.createElement("div"), { className: "toolbar" });
  buttons.append(restart("Restart here", false), restart("Restart with another model", true));
  dialog.append(buttons);
  dialog.oncancel = (event) => event.preventDefault();
  document.body.append(dialog);
  dialog.showModal();
}

/** What has been loaded goes on working, so this does not cover the page. */
export function askToReload() {
  if (document.querySelector(".reload")) return;
  const banner = Object.assign(document.createElement("div"), { className: "notice news reload", role: "alert" });
  banner.append(`${NOT_LOADED} Your settings are in the address.`, restart("Reload", false));
  document.body.prepend(banner);
}

export function watchForCrashes() {
  addEventListener("error", ({ error }) => rescue(error));
  addEventListener("unhandledrejection", ({ reason }) => rescue(reason));
}
