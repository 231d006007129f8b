import assert from "node:assert/strict";
import { eventually, visit } from "./site.js";

const editor = (creel) => creel.page.getByLabel("Model text");
const holds = (creel, pattern) => eventually(async () => assert.match(await editor(creel).inputValue(), pattern));

visit("a slip is marked at its place and fixed in a click, and Undo takes the fix back", async (open) => {
  const creel = await open("#v=1&model=schaefer&view=equations");
  await creel.button("New").click();
  await creel.says(/settles at 100/);
  await editor(creel).fill("x' = r x (1 - x) - h x\nx(0) = 0.1\nr = 4");
  await creel.shows(".coloured .fault", /^h$/);
  await creel.shows(".stale", /plots are old/);
  await creel.says(/settles at 100/);
  await creel.button("Make h a slider").click();
  await creel.says(/settles at 0\.750/);
  await creel.type("h", "0,5");
  await creel.says(/settles at 0\.875/);
  await creel.button("Undo").click();
  await holds(creel, /r = 4$/);
  await creel.shows(".complaint", /h has no value/);
});

visit("equations pasted as LaTeX run after one click", async (open) => {
  const creel = await open("#v=1&model=schaefer&view=equations");
  await editor(creel).fill(String.raw`$$\frac{dN}{dt} = rN\left(1 - \frac{N}{K}\right) \tag{1}$$`);
  await creel.shows(".complaint", /rN and K have no value\. N has no starting value/);
  await creel.shows(".coloured .fault", /^rN$/);
  await creel.button("Read rN as a product, and add the missing sliders").click();
  await creel.says(/settles at 0\.500/);
  await creel.type("K", "1.5");
  await creel.says(/settles at 1\.50/);
});

visit("a draft survives a reload and a change of model", async (open) => {
  const creel = await open("#v=1&model=schaefer&view=equations");
  await editor(creel).fill("# Cod\nx' = -x\nx(0) = 1");
  await creel.says(/x/);
  await editor(creel).fill("# Cod\nx' = -x + (\nx(0) = 1");
  await creel.linkIs(/src=/);
  await creel.page.reload();
  await holds(creel, /-x \+ \(/);
  await creel.go("#v=1&model=quota&view=equations");
  await holds(creel, /fixed quota/);
  await creel.page.getByLabel("Your drafts").selectOption({ label: "Cod (3 lines)" });
  await holds(creel, /-x \+ \(/);
  await creel.shows(".complaint", /Line 2/);
});

visit("drafts stored by the first release still open", async (open) => {
  const beforeLoad = () => location.host && localStorage.setItem("creel.drafts.1", JSON.stringify([["# Old\nx' = 1\nx(0) = 0", "# Old\nx' = 1\nx(0) = 0"]]));
  const creel = await open("#v=1&model=quota&view=equations", { beforeLoad });
  await creel.page.getByLabel("Your drafts").selectOption({ index: 1 });
  await creel.shows("h1", /Old/);
});

visit("a model file is saved with its settings, and opens when dropped or picked", async (open) => {
  const creel = await open("#v=1&model=quota&p.h=21&view=equations");
  const { name, bytes } = await creel.download(creel.button("Save"));
  assert.equal(name, "a-stock-under-a-quota.creel");
  const other = await open("");
  await other.drop(name, Buffer.from(`\ufeff${bytes.toString().replaceAll("\n", "\r\n")}`, "utf16le"));
  await other.says(/settles at 70\.0/);
  const [chooser] = await Promise.all([other.page.waitForEvent("filechooser"), other.button("Open").click()]);
  await chooser.setFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("x' = -k x # d\xe9c\xe8s\r\nx(0) = 1", "latin1") });
  await holds(other, /décès/);
  await other.shows(".complaint", /k has no value/);
  await other.drop("photo.creel", Buffer.from([0xff, 0xd8, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9]));
  await other.shows(".news", /photo\.creel: This is not a plain text file/);
});

visit("the equations are saved as LaTeX", async (open) => {
  const creel = await open("#v=1&model=quota&view=equations");
  assert.match((await creel.download(creel.button("LaTeX"))).bytes.toString(), /\\frac\{dx\}\{dt\} &= r x \\left\(1 - \\frac\{x\}\{K\}\\right\) - h/);
});
