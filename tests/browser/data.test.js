import assert from "node:assert/strict";
import { eventually, visit } from "./site.js";
import { workbook } from "./workbook.js";

const LOGISTIC = "x' = r*x*(1 - x/K) # fish; population x; x(0) = 5; r = 0.1; K = 300";
const stock = (t) => 100 / (1 + 19 * Math.exp(-0.6 * t));
const rows = Array.from({ length: 16 }, (_, t) => [2000 + t, stock(t)]);

visit("a dropped table is read, matched, fitted, applied and undone, and travels in the link", async (open) => {
  const creel = await (await open("")).goTyped(LOGISTIC);
  const text = `Zählung\r\n\r\nJahr;Fish\r\n${rows.map(([t, x]) => `${t};${x.toFixed(4).replace(".", ",")}\r\n`).join("")}`;
  await creel.drop("survey.csv", Buffer.from(text, "latin1"));
  await creel.shows(".dataset", /survey.csv[^]*16 rows were read, with semicolons[^]*Windows-1252/);
  await creel.says(/Over 16 points the model misses by about \d\d/);
  await creel.button("Fit").click();
  await creel.shows(".fitting", /Nothing is free/);
  for (const name of ["r", "K"]) await creel.page.getByLabel(`Fit ${name}`, { exact: true }).check();
  await creel.button("Fit").click();
  await creel.shows(".estimates", /r\s+0.6000[^]*K\s+100.0/);
  await creel.says(/dashed curve is the fit/);
  await creel.button("Apply the fit").click();
  await creel.says(/Fitted, with 95% intervals: r = 0.600/);
  await creel.says(/misses by about (0.0000|\d\.\d+ ?×)/);
  await creel.linkIs(/p\.r=0\.6.*data=/);
  const other = await open(creel.page.url());
  await other.says(/Over 16 points/);
  await other.button("Simulate").click();
  await other.card("Over time").getByText("Table and downloads").click();
  await other.shows(".downloads", /fish \(data\)/);
  await creel.button("Undo the fit").click();
  await eventually(async () => assert.equal(await creel.field("r").inputValue(), "0.1"));
});

visit("pasted cells that read two ways get a question", async (open) => {
  const creel = await (await open("")).goTyped(LOGISTIC, "&view=data");
  await creel.page.evaluate(() => navigator.clipboard.writeText("t\tx\n1\t1,250\n2\t2,500\n3\t3,750\n"));
  await creel.page.getByLabel("Cells of a table").focus();
  await creel.page.keyboard.press("ControlOrMeta+v");
  await creel.shows(".question", /1,250/);
  await creel.page.locator(".question button.primary", { hasText: "1250" }).click();
  await creel.shows(".columns", /3750/);
  await creel.page.getByLabel("The column x").selectOption({ label: "not used" });
  await creel.shows(".dataset .notice", /Match a column/);
});

visit("a workbook opens, and its reader is loaded only then", async (open) => {
  const creel = await open(null, { serviceWorkers: "block", expected: /Service Worker/ });
  const asked = [];
  creel.page.on("request", (request) => asked.push(request.url()));
  await (await creel.go("")).goTyped(LOGISTIC, "&view=data");
  assert.ok(!asked.some((url) => url.includes("workbook")));
  const bytes = workbook([["A survey"], ["year", "fish"], ...rows]);
  await creel.drop("survey.xlsx", bytes);
  await creel.says(/Over 16 points/);
  const read = await creel.page.evaluate((bytes) => creel.readTable(new Uint8Array(bytes)), [...bytes]);
  assert.deepEqual(read.columns.fish, rows.map((row) => row[1]));
  await creel.drop("cut.xlsx", bytes.slice(0, 200));
  await creel.shows(".news", /cut.xlsx: .*not an .xlsx, .xls or .ods workbook/);
});

visit("a workbook opens at its first table, and another sheet can be chosen", async (open) => {
  const creel = await (await open("")).goTyped(LOGISTIC, "&view=data");
  const heading = ["year", "fish"];
  const bytes = workbook([["Notes"], ["Collected in 2021"]], [heading, ...rows], [heading, ...rows.slice(0, 5)]);
  await creel.drop("survey.xlsx", bytes);
  await creel.shows(".dataset", /“Sheet2” was read/);
  await creel.page.getByRole("combobox", { name: "Sheet", exact: true }).selectOption({ label: "Sheet3" });
  await creel.shows(".dataset", /“Sheet3” was read[^]*5 rows were read/);
  const read = await creel.page.evaluate((bytes) => creel.readTable(new Uint8Array(bytes), { sheet: "Sheet3" }), [...bytes]);
  assert.equal(read.columns.fish.length, 5);
});

visit("a limit can become a gap, and a spreadsheet's counts of days dates", async (open) => {
  const creel = await (await open("")).goTyped(LOGISTIC, "&view=data");
  await creel.drop("survey.csv", "date,fish\n32947,5\n33312,<0.5\n33678,9\n");
  await creel.button("Read “<0.5” as gaps").click();
  await creel.shows(".columns", /32947[^]*gap/);
  await creel.button("Read “date” as dates").click();
  await creel.shows(".columns", /1990\.2[^]*gap/);
});

visit("the sample stock gives its MSY with an interval, and a warning when a value is one too many", async (open) => {
  const creel = await open("#model=catch-and-index&view=data");
  await creel.shows(".dataset", /simulated/);
  await creel.shows(".control.driven", /follows the column “catch”/);
  assert.equal(await creel.page.locator(".control.driven input:visible").count(), 0);
  await creel.button("Fit").click();
  await creel.shows(".estimates", /MSY/);
  const [low, high] = (await creel.text(".estimates")).match(/MSY\s+\S+\s+(\S+) to (\S+)/).slice(1).map(Number);
  assert.ok(low < 100 && 100 < high, `the table was simulated with an MSY of 100, not ${low} to ${high}`);
  await creel.button("Apply the fit").click();
  await eventually(async () => assert.match(await creel.card("The stock against MSY").innerText(), /stock is 1\.\d times that at MSY/));
  await creel.isSound();
  const data = `t,x\n${[0, 1, 2, 3, 4].map((t) => `${t},${Math.exp(-t) + 0.01 * (-1) ** t}`).join("\n")}`;
  const fit = await creel.call("fit", { source: "x' = -a*b*x\nx(0) = 1\na = 2\nb = 3" }, { data, time: "t", observe: { x: "x" }, free: ["a", "b"] });
  assert.match(fit.warnings[0], /cannot tell a and b apart/);
  assert.equal(fit.intervals.a, null);
});

visit("a long table stays out of the link, its fit can be cancelled, and one past the limit is refused", async (open) => {
  const creel = await (await open("")).goTyped("x' = -a*x + sin(300*t); x(0) = 1; a = 1");
  await creel.drop("logger.csv", `t,x\n${Array.from({ length: 100_000 }, (_, k) => `${k / 1000},${Math.cos(k).toFixed(4)}\n`).join("")}`);
  await creel.says(/Over 100,000 points/);
  await creel.page.getByLabel("Fit a").check();
  await creel.button("Fit").click();
  await creel.button("Cancel").click();
  await creel.settled();
  assert.equal(await creel.text(".estimates"), "");
  await creel.linkIs(/file=logger/);
  await (await open(creel.page.url())).shows(".dataset", /logger.csv” is too large to travel/);
  await creel.drop("huge.csv", "1,2\n".repeat(5_300_000));
  await creel.shows(".news", /limit of 20 MB/);
});

visit("an .ode file opens as a model, and one with random switching is refused by line", async (open) => {
  const creel = await open("");
  await creel.drop("course.ODE", "# Logistic\r\np r=.4  # fitted in May 2020\r\nN'=R*n*(1-N)\r\ninit n=.1\r\n@ total=30\r\nd\r\n");
  await creel.says(/By t = 30, N settles at 1/);
  assert.match(await creel.page.getByLabel("Model text").inputValue(), /r = 0.4 {2}# fitted in May 2020/);
  await creel.drop("switching.ode", "par r=3\nmarkov z 2\n");
  await creel.shows(".news", /line 2.*Random switching/);
});

visit("the scenario is saved as a script, or refused with the reason", async (open) => {
  const creel = await open("#model=hutchinson&p.tau=1.25&view=equations");
  const { name, bytes } = await creel.download(creel.button("R"));
  assert.match(name, /\.R$/);
  assert.match(bytes.toString(), /tau <- 1.25[^]*dede\(/);
  await creel.button("Octave or MATLAB").click();
  await creel.shows(".mathematics .complaint", /no solver for delay/);
});
