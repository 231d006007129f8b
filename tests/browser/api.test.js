import assert from "node:assert/strict";
import { site, visit } from "./site.js";

visit("simulate gives plain objects and Float64Arrays", async (open) => {
  const creel = await open();
  const run = await creel.page.evaluate(async () => {
    const source = "x' = -h\nh = α₁\npopulation x\nx(0) = 6\nα₁ = 1";
    const { t, values, events } = await window.creel.simulate({ source, parameters: { alpha1: 2 } }, { times: new Float64Array([1, 5]) });
    return { kinds: [t, values, values.x].map((value) => value.constructor.name), x: [...values.x], h: [...values.h], events };
  });
  assert.deepEqual(run.kinds, ["Float64Array", "Object", "Float64Array"]);
  assert.deepEqual([...run.x, ...run.h, run.events[0].t].map((value) => +value.toFixed(9)), [4, 0, 2, 2, 3]);
  assert.deepEqual([run.events[0].kind, run.events[0].name], ["extinct", "x"]);
});

visit("link and scenario undo each other", async (open) => {
  const creel = await open();
  const scenario = { model: "food-chain", preset: "example-2", parameters: { E1: 12.5 }, initial: { N2: 7 } };
  const link = await creel.call("link", scenario);
  assert.equal(link, `${site.url}#v=1&model=food-chain&preset=example-2&p.E1=12.5&i.N2=7`);
  assert.deepEqual(await creel.call("scenario", link), scenario);
});

visit("bad input rejects with an Error that names the cause", async (open) => {
  const creel = await open();
  const refusal = (...args) =>
    creel.page.evaluate((args) => window.creel.simulate(...args).catch((e) => [e.constructor.name, e.message, e.line, e.column].join("|")), args);
  const model = "schaefer";
  assert.match(await refusal({ source: "x(0) = 1\nx' = 2 + mort" }), /^Error\|mort has no value.*\|2\|10$/);
  for (const [args, pattern] of [
    [[], /A scenario is a link/],
    [[{ model, parameter: {} }], /Did you mean parameters/],
    [[{ model, parameters: { E: "many" } }], /parameters\.E/],
    [[{ model, parameters: { E: NaN } }], /E must be an ordinary number/],
    [[{ model }, { times: [2, 1] }], /rising/],
    [[{ model }, { times: [-1] }], /before the run starts/],
    [[{ model }, { times: 5 }], /times/],
    [[{ model }, { rtol: 0 }], /rtol/],
  ]) {
    assert.match(await refusal(...args), pattern);
  }
});
