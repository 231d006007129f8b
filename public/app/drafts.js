// The model texts that were typed here lately, newest first. Where storage is refused they last as long as the page.
// The stored form is a JSON array of [text, the last form of it that made a model].

const KEY = "creel.drafts.1";
const MOST = 10;

/** @type {string[][]} */
let remembered = [];
let stored = true;

function all() {
  try {
    const found = stored ? JSON.parse(localStorage.getItem(KEY) ?? "[]") : remembered;
    remembered = found.filter((/** @type {unknown} */ one) => Array.isArray(one) && one.length >= 2 && one.every((part) => typeof part === "string"));
  } catch {
    // What is remembered will do.
  }
  return remembered;
}

/** @param {string[][]} list */
function store(list) {
  remembered = list.slice(0, MOST);
  try {
    localStorage.setItem(KEY, JSON.stringify(remembered));
  } catch {
    stored = false;
  }
}

/** Each text, followed by its last good form. */
export const drafts = () => all().flatMap((draft) => draft.slice(0, 2));

/** @param {string} text */
export const dropDraft = (text) => store(all().filter((draft) => draft[0] !== text));

/** @param {string} before The text that this one replaces. @param {string} text @param {string} good */
export const keepDraft = (before, text, good) => store([[text, good], ...all().filter((draft) => draft[0] !== before && draft[0] !== text)]);
