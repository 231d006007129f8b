import { visit } from "./site.js";

const COMPETITORS = "x' = x (1 - x - y/2); y' = y (1 - y - x/2); population x, y; x(0) = 0.1; y(0) = 0.5; time 0 to 60";

visit("a model with events shows its jumps, and says what its equilibria mean", async (open) => {
  const creel = await open();
  await creel.goTyped(`${COMPETITORS}; when x > 0.5: x = 0.2`);
  await creel.says(/An event sets x \d+ times/);
  await creel.shows(".view", /jump/);
  await creel.shows(".equations", /when/);
  await creel.isSound();

  await creel.goTyped(`${COMPETITORS}; every 1: x = x/2`, "&view=equilibria");
  await creel.shows(".view", /has cycles and no equilibria/);

  await creel.goTyped(`${COMPETITORS}; at 10: y = 0`, "&view=equilibria");
  await creel.shows(".view", /after the last one-off event[^]*x only/);
  await creel.isSound();
});
