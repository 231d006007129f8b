// Fetches the built-in models that a link names, while the page's module is on its way.

import { readModel } from "./source.js";

// The build writes in every model's id.
const IDS = ["MODEL_IDS"];

/**
 * This need not find them all, nor succeed: a link that the page cannot open is tried again once the views have loaded.
 * @param {string} link
 */
export async function fetchModels(link) {
  const named = [...link.matchAll(/\bmodel=([\w-]+)/g)].map((match) => match[1]);
  const files = await Promise.allSettled(IDS.filter((id) => named.includes(id)).map(readModel));
  return files.flatMap((file) => (file.status === "fulfilled" ? [file.value] : []));
}
