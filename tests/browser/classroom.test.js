import assert from "node:assert/strict";
import jsQR from "jsqr";
import { eventually, site, visit } from "./site.js";

const MARKUP = "=1+1</title><img src=x onerror=alert(1)>\"'&";

visit("a pinned run stays, labelled, and travels in the link", async (open) => {
  const creel = await open("#v=1&model=quota");
  await creel.button("Pin this run").click();
  await creel.type("h", "21");
  await creel.says(/settles at 70\.0.*other run.*80\.0 \(h = 16\)/);
  assert.deepEqual(await (await open(creel.page.url())).pictures(), await creel.pictures());
  await creel.button(/Remove the pinned run/).click();
  await creel.linkIs(/p\.h=21$/);
});

visit("a pinned run outlasts a change of the equations", async (open) => {
  const creel = await open("#v=1&model=quota&view=equations&pin1.v=1");
  await creel.page.getByLabel("Model text").fill("x' = x(1 - x/50)\nx(0) = 1\ntime 0 to 40");
  await creel.says(/settles at 50\.0.*80\.0 \(pin 1\)/);
});

visit("varying a parameter draws a fan", async (open) => {
  const creel = await open("#v=1&model=quota");
  await creel.page.getByLabel("Vary this parameter").selectOption("h");
  await creel.says(/100 \(h = 0\).*0 \(h = 40\)/);
});

visit("Play draws both plots over time, and only in steps for a reader who wants less motion", async (open) => {
  const creel = await open("#v=1&model=effort-cycles");
  const whole = await creel.pictures();
  await creel.button("Play").click();
  await creel.button("Pause").click();
  (await creel.pictures()).forEach((picture, k) => assert.notEqual(picture, whole[k]));
  await creel.button("Play").click();
  await eventually(async () => assert.deepEqual(await creel.pictures(), whole));
  const calm = await open("#v=1&model=effort-cycles", { reducedMotion: "reduce" });
  await calm.button("Step").click();
  assert.deepEqual(await calm.pictures(), await calm.pictures());
  assert.notDeepEqual(await calm.pictures(), whole);
});

visit("presenting has large type, and Escape ends it", async (open) => {
  const creel = await open("#v=1&model=quota");
  const size = () => creel.page.locator(".sentence").first().evaluate((p) => parseFloat(getComputedStyle(p).fontSize));
  const usual = await size();
  await creel.button("Present").click();
  await eventually(async () => assert.ok((await size()) > 1.2 * usual));
  await creel.page.keyboard.press("Escape");
  await creel.linkIs(/model=quota$/);
});

visit("the Share dialog has a QR code that scans, snippets and a live preview", async (open) => {
  const creel = await open("#v=1&model=schaefer&p.E=5");
  await creel.button("Share").click();
  const { data, side } = await creel.page.locator(".qr svg").evaluate((svg) => {
    const side = 4 * svg.viewBox.baseVal.width;
    const pen = new OffscreenCanvas(side, side).getContext("2d");
    pen.scale(4, 4);
    for (const path of svg.children) Object.assign(pen, { fillStyle: path.getAttribute("fill") ?? "#000" }).fill(new Path2D(path.getAttribute("d")));
    return { side, data: [...pen.getImageData(0, 0, side, side).data] };
  });
  assert.equal(jsQR(Uint8ClampedArray.from(data), side, side).data, creel.page.url());
  await creel.page.getByLabel("View to embed").selectOption({ label: "Harvest view" });
  await creel.page.getByRole("checkbox", { name: "q", exact: true }).uncheck();
  await creel.page.getByLabel("Kind of notes").selectOption({ label: "Jupyter" });
  await creel.button("Copy snippet").click();
  const wanted = `IFrame("${site.url}#v=1&model=schaefer&p.E=5&view=harvest&sliders=E,r,K&embed=1"`;
  await eventually(async () => assert.ok((await creel.page.evaluate(() => navigator.clipboard.readText())).includes(wanted)));
  await creel.page.locator("dialog iframe").scrollIntoViewIfNeeded();
  await creel.page.frameLocator("dialog iframe").getByText("The largest catch").first().waitFor();
  await creel.button(/QR code/).click();
  assert.ok((await creel.page.locator(".qr").boundingBox()).height >= 790);
});

visit("a long link is warned of, and the file is offered", async (open) => {
  const creel = await open("");
  await creel.goTyped(`x' = -x; x(0) = 1; ${Array.from({ length: 200 }, (_, k) => `p${k} = ${Math.sin(k)}`).join("; ")}`);
  await creel.button("Share").click();
  await creel.shows("dialog .notice", /past 2,000/);
  assert.match((await creel.download(creel.button("Save as a file"))).bytes.toString(), /p199 = /);
});

visit("markup stays text in the page, the snippets and every export", async (open) => {
  // The snippet has a style attribute, which the site's policy refuses when this test parses it.
  const creel = await open("", { expected: /inline style/ });
  await creel.goTyped(`x' = -x # ${MARKUP.slice(0, 24)}; x(0) = 1`);
  await creel.button("Share").click();
  await creel.page.getByLabel("Title", { exact: true }).fill(MARKUP);
  await creel.page.getByLabel("Note for the class").fill(MARKUP);
  const titles = await creel.page.getByLabel("Snippet").evaluate((area) => [...new DOMParser().parseFromString(area.value, "text/html").body.children].map((child) => child.title));
  assert.deepEqual(titles, [MARKUP]);
  await creel.button("Close").click();
  assert.deepEqual([await creel.text("h1"), await creel.text(".note"), await creel.page.locator("img").count()], [MARKUP, MARKUP, 0]);
  await creel.page.getByText("Table and downloads").first().click();
  const svg = (await creel.download(creel.button("Save SVG"))).bytes.toString();
  const tags = await creel.page.evaluate((svg) => [...new Set([...new DOMParser().parseFromString(svg, "image/svg+xml").querySelectorAll("*")].map((tag) => tag.tagName))], svg);
  assert.deepEqual(tags.sort(), ["desc", "polygon", "polyline", "svg", "text", "title"]);
  assert.match((await creel.download(creel.button("Save CSV"))).bytes.toString(), /^\ufeff"time, t",'=1\+1.*\r\n0,1\r\n/);
});

visit("every plot has a table, and is saved as a sharp PNG", async (open) => {
  const creel = await open("#v=1&model=food-chain&view=harvest");
  for (const card of await creel.page.locator(".card").all()) {
    await card.getByText("Table and downloads").click();
    await eventually(async () => assert.ok((await card.locator(".downloads tbody tr").count()) > 10));
    assert.equal((await creel.download(card.getByRole("button", { name: "Save PNG" }))).bytes.readUInt32BE(16), 2160);
  }
});

visit("the page prints dark on light, with values and no sliders", async (open) => {
  const light = await (await open("#v=1&model=quota")).page.evaluate(() => getComputedStyle(document.body).color);
  const creel = await open("#v=1&model=quota", { colorScheme: "dark" });
  await creel.page.emulateMedia({ media: "print" });
  assert.equal(await creel.page.evaluate(() => getComputedStyle(document.body).color), light);
  assert.deepEqual([await creel.slider("h").isVisible(), await creel.page.getByLabel("Value of h").isVisible()], [false, true]);
  await creel.isSound();
});
