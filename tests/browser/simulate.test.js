import assert from "node:assert/strict";
import { PHONE, eventually, visit } from "./site.js";

for (const [screen, options] of [["a laptop", {}], ["a phone", PHONE]]) {
  visit(`every preset opens on ${screen}`, async (open) => {
    const creel = await open("", options);
    for (const { id, title, presets } of await creel.call("models")) {
      for (const preset of presets) {
        await creel.go(`#v=1&model=${id}&preset=${preset}`);
        assert.equal(await creel.text("h1"), title);
        await creel.says(/t = \d/);
        await creel.isSound();
      }
    }
  });
}

visit("the gallery is one click away, and opens a model", async (open) => {
  const creel = await open();
  await creel.button("Models").click();
  await creel.settled();
  assert.ok((await creel.page.locator(".gallery canvas").count()) > (await creel.call("models")).length);
  await creel.isSound();
  await creel.page.getByRole("link", { name: /One stock, one fleet/ }).click();
  await creel.says(/the stock settles at 450,000/);
});

visit("curves move during a drag, and a changed value can be reset", async (open) => {
  const creel = await open("#v=1&model=schaefer");
  const before = await creel.pictures();
  await creel.drag("E", 0.3, async () => assert.notDeepEqual(await creel.pictures(), before));
  await creel.button("Reset E").click();
  assert.deepEqual(await creel.pictures(), before);
  assert.equal(await creel.button("Reset E").count(), 0);
});

visit("a field takes a value beyond its slider, and keeps one that it refuses", async (open) => {
  const creel = await open("#v=1&model=delayed-both");
  await creel.type("tau", "55,5");
  await creel.linkIs(/p\.tau=55\.5/);
  assert.equal(await creel.slider("tau").inputValue(), "55.5");
  await creel.type("tau", "-3");
  await creel.shows(".control .complaint", /zero or more/);
  assert.equal(await creel.field("tau").inputValue(), "-3");
});

visit("the pointer reads the curves", async (open) => {
  const creel = await open("#v=1&model=schaefer&i.x=450000");
  await creel.page.locator("canvas").first().hover();
  await creel.shows(".readout", /stock\s+450,000/);
});

visit("log scale, hidden curves, axes and time span all travel in the link", async (open) => {
  const creel = await open("#v=1&model=tilapia-perch");
  await creel.page.getByLabel("Log scale").check();
  await creel.button(/Nile perch in the reserve/).click();
  await creel.page.getByLabel("Vertical axis").selectOption({ label: "xR" });
  await creel.page.getByLabel("End time").fill("12");
  await creel.page.keyboard.press("Enter");
  await creel.linkIs(/time=0,12&hide=yR&axes=x,xR&log=1/);
  assert.deepEqual(await (await open(creel.page.url())).pictures(), await creel.pictures());
});

visit("an assumption shows both sides, and never blocks the run", async (open) => {
  const creel = await open("#v=1&model=food-chain&p.E1=18");
  await creel.page.getByText("Assumptions").click();
  await creel.shows(".assumptions .fails .verdict", /Not met: −1 against 0/);
  await creel.says(/prey die out/);
});

visit("a run that ends early is drawn, and says why", async (open) => {
  const creel = await open();
  for (const [source, pattern] of [
    ["x' = x^2; x(0) = 1", /blows up.* t = 1,/],
    ["x' = sqrt(3 - t); x(0) = 1", /t = 3, where the equation for x is undefined/],
    ["x' = 1/x; x(0) = 0", /t = 0, where the equation/],
    ["x' = y; y' = -x; x(0) = 1; y(0) = 0; time 0 to 1e9", /budget/],
  ]) {
    await creel.goTyped(source);
    await creel.says(pattern);
    await creel.isSound();
  }
});

visit("a variable that goes negative can be made a population", async (open) => {
  const creel = await open();
  await creel.goTyped("x' = -h - 0 x; x(0) = 6; h = 1", "&p.h=2");
  await creel.button("Make x a population").click();
  await creel.says(/x dies out at t = 3\./);
});

visit("a phone keeps a sharp plot in sight while a slider moves", async (open) => {
  const creel = await open("#v=1&model=tilapia-perch-open-access", PHONE);
  await creel.page.getByText("More parameters").click();
  await creel.drag("mu2", 0.8);
  const [plot, slider] = [await creel.page.locator("canvas").first().boundingBox(), await creel.slider("mu2").boundingBox()];
  assert.ok(plot.y >= 0 && plot.y + plot.height <= slider.y && slider.y < 700, JSON.stringify([plot, slider]));
  await eventually(async () => assert.equal(await creel.page.locator("canvas").first().evaluate((c) => c.width / c.clientWidth), 2));
});

visit("during a drag nothing forces a layout, the words follow, and the release leaves the picture of the link", async (open) => {
  const creel = await open("#v=1&model=food-chain");
  const before = await creel.text(".sentence");
  await creel.page.evaluate(() => {
    window.forced = [];
    for (const [kind, name] of [[HTMLElement, "offsetHeight"], [HTMLElement, "offsetWidth"], [Element, "clientHeight"], [Element, "clientWidth"]]) {
      const { get } = Object.getOwnPropertyDescriptor(kind.prototype, name);
      Object.defineProperty(kind.prototype, name, { get() { return window.forced.push(name), get.call(this); } });
    }
  });
  await creel.drag("E1", 0.9, async () => {
    await eventually(async () => assert.notEqual(await creel.text(".sentence"), before));
    assert.deepEqual(await creel.page.evaluate(() => window.forced), []);
    await creel.isSound();
  });
  await creel.linkIs(/p\.E1=/);
  const fresh = await open(creel.page.url());
  const shown = async (page) => [await page.pictures(), await page.page.locator(".sentence, .legend").allInnerTexts()];
  assert.deepEqual(await shown(creel), await shown(fresh));
});
