// Importing creel.js defines <creel-model>. The number in the text comes from the API.

import { economics } from "../creel.js";

const { msy } = await economics({ model: "schaefer" });
document.getElementById("msy")?.replaceChildren(Math.round(msy?.yield ?? 0).toLocaleString("en"));
