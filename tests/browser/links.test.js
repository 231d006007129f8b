import assert from "node:assert/strict";
import { eventually, site, visit } from "./site.js";

visit("a dragged scenario is shared, and opens as the same picture", async (open) => {
  const creel = await open("#v=1&model=food-chain&preset=example-2");
  await creel.drag("E1", 0.3);
  await creel.linkIs(/preset=example-2&p\.E1=\d/);
  await creel.button("Share").click();
  const link = await eventually(async () => {
    const copied = await creel.page.evaluate(() => navigator.clipboard.readText());
    assert.equal(copied, creel.page.url());
    return copied;
  });
  assert.deepEqual(await (await open(link)).pictures(), await creel.pictures());
});

visit("without a clipboard, Share shows the link", async (open) => {
  const creel = await open("?model=schaefer&utm_source=mail", { beforeLoad: () => delete Navigator.prototype.clipboard });
  await creel.button("Share").click();
  assert.equal(await creel.page.getByLabel("Link", { exact: true }).inputValue(), `${site.url}#v=1&model=schaefer`);
});

visit("Back undoes a whole drag, and then the choice of preset", async (open) => {
  const creel = await open("#v=1&model=schaefer");
  await creel.page.getByLabel("Preset").selectOption("nile-perch");
  await creel.drag("E", 0.6);
  await creel.linkIs(/p\.E=/);
  await creel.page.goBack();
  await eventually(async () => assert.equal(await creel.field("E").inputValue(), "40000"));
  await creel.page.goBack();
  await eventually(async () => assert.equal(await creel.page.getByLabel("Preset").inputValue(), "tilapia"));
});

visit("a value from the query stays reset", async (open) => {
  const creel = await open("?v=1&model=schaefer&p.E=5");
  await creel.button("Reset E").click();
  await creel.page.reload();
  await eventually(async () => assert.equal(await creel.field("E").inputValue(), "40000"));
});

visit("a typed model travels as src, and its comments stay text", async (open) => {
  const creel = await open("#v=1&model=schaefer&view=equations");
  const source = "# <i>Cod</i>\nx' = -k x # <img src=x>\nx(0) = 1\nk = 0,5";
  await creel.page.getByLabel("Model text").fill(source);
  await creel.shows(".complaint", /Line 4, column 5: .*0\.5/);
  assert.equal(await creel.page.getByLabel("Model text").inputValue(), source);
  await creel.page.getByLabel("Model text").fill(source.replace(",", "."));
  await creel.linkIs(/src=[0-9A-Za-z]+$/);
  const other = await open(creel.page.url());
  assert.equal(await other.text("h1"), "<i>Cod</i>");
  assert.ok((await other.page.locator(".equations math mfrac").count()) > 0);
  assert.equal(await other.page.locator("main img, main i").count(), 0);
  await other.go(creel.page.url().slice(0, -5));
  await other.shows("[role=alert]", /cut short or damaged/);
});

visit("a bad link says what is wrong, and shows no model", async (open) => {
  const creel = await open("#v=1&model=food-chain&p.E1=lots");
  await creel.shows("[role=alert]", /p\.E1 is “lots”/);
  assert.equal(await creel.page.locator("canvas").count(), 0);
  await creel.go("#v=1&model=food-chain&p.E1=3");
  assert.equal(await creel.field("E1").inputValue(), "3");
});

visit("a key without its prefix is named, and one press applies it", async (open) => {
  const creel = await open("#v=1&model=food-chain&E1=12.5");
  await creel.shows(".news", /opened without its E1=12.5/);
  await creel.button("Use p.E1=12.5").click();
  await creel.linkIs(/model=food-chain&p\.E1=12\.5$/);
  assert.equal(await creel.page.locator(".news").count(), 0);
});

visit("a link that a mail filter has wrapped opens when it is pasted", async (open) => {
  const creel = await open("#v=1&model=schaefer");
  const wrapped = `https://filter.example/?url=${encodeURIComponent("https://example.org/#v=1&model=food-chain&p.E1=3")}&data=05`;
  await creel.page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, wrapped);
  await creel.linkIs(/model=food-chain&p\.E1=3$/);
  assert.equal((await creel.call("scenario", wrapped)).parameters.E1, 3);
});
