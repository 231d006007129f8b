// Files and the clipboard: what the page saves, copies and is given.

/** Whether it worked: there is no clipboard over plain HTTP, and a frame may be refused it. @param {string} text */
export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** A sandboxed frame drops a download without a word, so there the contents are shown. @param {string} name @param {Blob} blob */
async function offer(name, blob) {
  const href = URL.createObjectURL(blob);
  if (self.origin !== "null" || window === top) {
    Object.assign(document.createElement("a"), { href, download: name }).click();
    return void setTimeout(URL.revokeObjectURL, 60000, href);
  }
  const dialog = Object.assign(document.createElement("dialog"), { ariaLabel: name, className: "refused" });
  const close = Object.assign(document.createElement("button"), { textContent: "Close", onclick: () => dialog.close() });
  const contents =
    blob.type === "image/png"
      ? Object.assign(new Image(), { src: href, alt: name })
      : Object.assign(document.createElement("textarea"), { value: await blob.text(), readOnly: true, rows: 8, ariaLabel: name });
  dialog.append(`This frame may not save files. Copy ${name} from here.`, contents, close);
  dialog.onclose = () => dialog.remove();
  document.body.append(dialog);
  dialog.showModal();
}

/** @param {string} name @param {string} type @param {string} text */
export function saveText(name, type, text) {
  offer(name, new Blob([text], { type }));
}

/** @param {string} name @param {HTMLCanvasElement} canvas */
export function savePicture(name, canvas) {
  canvas.toBlob((blob) => blob && offer(name, blob));
}

/** @typedef {(name: string, bytes: Uint8Array) => void} Take */

/** Reads one byte more than `most` at the most, so that a huge file is refused at once. @param {File} file @param {number} most @param {Take} take */
async function read(file, most, take) {
  const contents = await file.slice(0, most + 1).arrayBuffer().catch(() => new ArrayBuffer(0));
  take(file.name, new Uint8Array(contents));
}

/** @param {string} accept @param {number} most @param {Take} take */
export function pickFile(accept, most, take) {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  input.onchange = () => input.files?.[0] && read(input.files[0], most, take);
  input.click();
}

/**
 * Takes any file that is dropped on the page, a link that is pasted outside a field, and rows that are pasted while
 * there is a place for them.
 * @param {number} most
 * @param {Take} take
 */
export function takeDrops(most, take) {
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    read(file, most, take);
  });
  addEventListener("paste", (event) => {
    const [place, text] = [document.querySelector(".import textarea"), event.clipboardData?.getData("text/plain") ?? ""];
    const isElsewhere = event.target !== place && /** @type {Element} */ (event.target).matches("textarea, input[type=text]");
    const isInField = event.target instanceof Element && event.target.matches("textarea, input:not([type=range], [type=checkbox])");
    if (!isInField && /^<?https?:\/\/\S+$/.test(text.trim())) return void read(new File([text], ""), most, take);
    if (!(place instanceof HTMLTextAreaElement) || isElsewhere || !/[\r\n]./.test(text)) return;
    event.preventDefault();
    // A text area is slow to show a long text.
    place.value = text.length < 200_000 ? text : "";
    read(new File([text], ""), most, take);
  });
}
