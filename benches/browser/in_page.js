// The side of the benchmark that runs in the page, beside `window.creel`. `dopri` is the bundled peer.

/** The models by hand, as a user of dopri-js would write them, with one parameter left open. */
const MODELS = {
  "food-chain": {
    parameter: ["E1", 10], start: [10, 50, 55], end: 20,
    rates: (E1, E2 = 15) => (t, s, d) => {
      const x = s[0], y = s[1], z = s[2];
      d[0] = 8 * x - 0.01 * x * x - 0.2 * x * y - 0.5 * E1 * x;
      d[1] = 2.5 * y - 0.01 * y * y + 0.3 * x * y - 0.2 * y * z;
      d[2] = 7 * z - 0.02 * z * z + 0.01 * y * z - 0.3 * E2 * z;
    },
  },
  "modified-effort": {
    parameter: ["alpha1", 10], start: [30, 30, 30], end: 50,
    rates: (alpha1) => (t, s, d) => {
      const x = s[0], y = s[1], z = s[2];
      d[0] = (2.1 * x * (1 - x / 100) - 0.7 * x + 0.1 * y - 0.02 * x * z - 0.02 * alpha1 * x) / 0.98;
      d[1] = 1.7 * y * (1 - y / 100) + 0.7 * x - 0.1 * y - 0.02 * y * z;
      d[2] = (-0.02 * z + 0.003 * x * z + 0.003 * y * z - 0.15 * z) / 0.99;
    },
  },
  "delayed-both": {
    parameter: ["E", 10], start: [40, 16], end: 3000, delayed: true,
    rates: (E) => (t, s, d, past) => {
      const then = past(t - 17);
      const x = s[0], y = s[1], u = then[0], v = then[1];
      d[0] = 0.45 * x * (1 - x / 100) - (0.35 * x * y) / (1 + 0.3 * x + 0.6 * y) - 0.001 * E * u;
      d[1] = (0.05 * u * v) / (1 + 0.3 * u + 0.6 * v) - 0.001 * E * y - 0.07 * y;
    },
  },
};

function peer({ rates, start, end, delayed }, values, rtol) {
  const solver = new (delayed ? window.dopri.DDE : window.dopri.Dopri)(rates(...values), start.length, { rtol, atol: rtol, maxSteps: 1e6 });
  return solver.initialise(0, start).run(end);
}

/** The best of several rounds, in milliseconds for a call. Rounds take turns, so that a busy spell hits all alike. */
async function race(calls, repeats) {
  const best = calls.map(() => Infinity);
  for (let round = 0; round < 9; round++) {
    for (const [which, call] of calls.entries()) {
      const start = performance.now();
      for (let k = 0; k < repeats; k++) await call(1 + k * 1e-6);
      best[which] = Math.min(best[which], (performance.now() - start) / repeats);
    }
  }
  return best;
}

/** The loosest tolerance, in steps of an eighth of a power of ten, from which on the error is within bounds. */
async function loosest(error, allowed) {
  let rtol = 1e-10;
  while (rtol < 1e-2 && (await error(rtol * 10 ** 0.125)) <= allowed) rtol *= 10 ** 0.125;
  return rtol;
}

function worst(got, exact) {
  return Math.max(...exact.map((values, i) => Math.max(...values.map((value, k) => Math.abs(value - got(i, k)))) / Math.max(...values.map(Math.abs))));
}

/** Ricker's model with lognormal recruitment, over 100 steps. */
const SALMON = { source: "N(t+1) = N exp(r (1 - N/K) + sigma w)\nnoise w\npopulation N\nN(0) = 50\nr = 1.5\nK = 100\nsigma = 0.3\ntime 0 to 100" };

/** Its mean and deviation at each step, as one would write them by hand. The polar method gives two normals at a time. */
function salmonByHand(runs, r, K, sigma) {
  const [sums, squares] = [new Float64Array(101), new Float64Array(101)];
  let [spare, hasSpare] = [0, false];
  for (let run = 0; run < runs; run++) {
    let N = 50;
    for (let step = 0; step <= 100; step++) {
      sums[step] += N;
      squares[step] += N * N;
      let w = spare;
      if (!hasSpare) {
        let u, v, s;
        do {
          u = 2 * Math.random() - 1;
          v = 2 * Math.random() - 1;
          s = u * u + v * v;
        } while (s >= 1 || s === 0);
        const scale = Math.sqrt((-2 * Math.log(s)) / s);
        w = u * scale;
        spare = v * scale;
      }
      hasSpare = !hasSpare;
      N *= Math.exp(r * (1 - N / K) + sigma * w);
    }
  }
  const mean = sums.map((sum) => sum / runs);
  return { mean, sd: squares.map((sum, step) => Math.sqrt((sum - runs * mean[step] ** 2) / (runs - 1))) };
}

window.bench = {
  /** Creel on all its workers and on one core, the plain loop, and Creel with ten times the runs; then the engine's memory. */
  async ensemble(runs) {
    const ours = (count) => (factor) => creel.ensemble({ ...SALMON, parameters: { r: 1.5 * factor } }, { runs: count });
    const [got, want] = [(await ours(runs)(1)).sd.N[100], salmonByHand(runs, 1.5, 100, 0.3).sd[100]];
    if (!(Math.abs(got / want - 1) < 0.05)) throw new Error(`The two ensembles differ: ${got} and ${want}.`);

    const engine = await import(new URL("creel-engine.js", document.querySelector("script[type=module]").src));
    const { memory } = await engine.default();
    const alone = (count) => {
      const task = new engine.Task("ensembleParts", SALMON, { options: { runs: count }, worker: 0, workers: 1 });
      while (task.advance() === undefined);
      task.free();
      return memory.buffer.byteLength;
    };
    const times = await race([ours(runs), () => alone(runs), (factor) => salmonByHand(runs, 1.5 * factor, 100, 0.3), ours(10 * runs)], 1);
    return [...times, alone(runs), alone(10 * runs)];
  },

  /** The same steps in Rust, a row of runs at a time, with and without SIMD. */
  async lanes(modules) {
    const instances = await Promise.all(modules.map((bytes) => WebAssembly.instantiate(Uint8Array.from(bytes))));
    return race(instances.map(({ instance }) => (factor) => instance.exports.salmon(1.5 * factor, 20_000)), 1);
  },

  async simulate(id) {
    const model = MODELS[id];
    const [name, value] = model.parameter;
    const times = Float64Array.from({ length: 500 }, (_, k) => (model.end * k) / 499);
    const list = [...times];
    const ours = (factor, rtol) => creel.simulate({ model: id, parameters: { [name]: value * factor } }, { times, rtol });
    const theirs = (factor, rtol) => peer(model, [value * factor], rtol)(list);
    const variables = (run) => (id === "food-chain" ? ["N1", "N2", "N3"] : ["x", "y", "z"].slice(0, model.start.length)).map((key) => run.values[key]);
    const exact = variables(await ours(1, 1e-13));
    const rtols = [
      await loosest(async (rtol) => ((got) => worst((i, k) => got[i][k], exact))(variables(await ours(1, rtol))), 1e-6),
      await loosest((rtol) => ((got) => worst((i, k) => got[k][i], exact))(theirs(1, rtol)), 1e-6),
    ];
    return race([(factor) => ours(factor, rtols[0]), (factor) => theirs(factor, rtols[1])], 200);
  },

  /** At a tight tolerance, so that the steps are nearly all of the time. */
  async typed(bytes) {
    const { one, two } = (await WebAssembly.instantiate(Uint8Array.from(bytes))).instance.exports;
    const times = new Float64Array([20]);
    const ours = (factor) => creel.simulate({ model: "food-chain", parameters: { E1: 10 * factor } }, { times, rtol: 1e-12 });
    return race([ours, (factor) => one(10 * factor, 20, 1e-12), (factor) => two(10 * factor, 20, 1e-12)], 60);
  },

  async map(size, withPeer) {
    const options = { parameter: "E1", from: 0, to: 20, map: { parameter: "E2", from: 0, to: 30, size, show: "N1" } };
    const ours = async () => (await creel.bifurcations({ model: "food-chain" }, options)).map;
    if (!withPeer) return race([ours], 1);
    const { x, y, values } = await ours();
    const late = Array.from({ length: 23 }, (_, k) => 16 + (4 * (k + 0.5)) / 23);
    const mean = (cell, rtol) => peer(MODELS["food-chain"], [x[cell % size], y[Math.floor(cell / size)]], rtol)(late).reduce((sum, [prey]) => sum + prey, 0) / 23;
    // The peer may be as far off as Creel is, on a sample of the cells that have settled.
    const sample = Array.from({ length: 150 }, (_, k) => (k * 67) % values.length).map((cell) => [cell, mean(cell, 1e-13)]);
    const settled = sample.filter(([cell, exact]) => Math.abs(values[cell] - exact) < 1e-5 * exact);
    const error = (got) => Math.max(...settled.map(([cell, exact]) => Math.abs(got(cell) - exact))) / Math.max(...values);
    const rtol = await loosest((rtol) => error((cell) => mean(cell, rtol)), Math.max(1e-6, error((cell) => values[cell])));
    // As `simulate` is measured: every run to 1e-6 of its largest values, at 500 points.
    const times = Array.from({ length: 500 }, (_, k) => (20 * k) / 499);
    const whole = (cell, rtol) => peer(MODELS["food-chain"], [x[cell % size], y[Math.floor(cell / size)]], rtol)(times);
    const exact = sample.slice(0, 21).map(([cell]) => [cell, ((rows) => [0, 1, 2].map((i) => rows.map((row) => row[i])))(whole(cell, 1e-13))]);
    const median = (rtol) => exact.map(([cell, want]) => ((got) => worst((i, k) => got[k][i], want))(whole(cell, rtol))).sort((a, b) => a - b)[10];
    const strict = await loosest(median, 1e-6);
    return race([ours, () => values.forEach((_, cell) => mean(cell, rtol)), () => values.forEach((_, cell) => whole(cell, strict))], 1);
  },

  /** Ricker's model at 1,000 values of r, each for 1,000 steps of which the last half are kept. */
  async orbits() {
    const [size, transient, steps] = [1000, 500, 500];
    const ours = (factor) => creel.orbits({ model: "ricker" }, { parameter: "r", from: 1.5, to: 4 * factor, size, transient, steps });
    const byHand = (factor, K = 100, u = 0) => {
      const states = new Float64Array(size * steps);
      for (let column = 0; column < size; column++) {
        const r = 1.5 + ((4 * factor - 1.5) * column) / (size - 1);
        let N = 20;
        for (let step = -transient; step < steps; step++) {
          const S = (1 - u) * N;
          N = S * Math.exp(r * (1 - S / K));
          if (step >= 0) states[column * steps + step] = N;
        }
      }
      return states;
    };
    const onTwoCycle = 300 * steps;
    if (Math.abs((await ours(1)).state.N[onTwoCycle] - byHand(1)[onTwoCycle]) > 1e-9) throw new Error("The orbit diagrams differ.");
    return race([ours, byHand], 5);
  },

  /** Milliseconds from opening Explore to the first dots of its orbit diagram, and to the last. */
  firstDots() {
    const start = performance.now();
    let first;
    [...document.querySelectorAll("nav a, nav button")].find((tab) => tab.textContent === "Explore").click();
    return new Promise((resolve) => {
      const look = () => {
        if (/states visited/.test(document.querySelector(".card")?.textContent)) first ??= performance.now() - start;
        if (first && !document.querySelector(".card [aria-busy=true]")) resolve([first, performance.now() - start]);
        else requestAnimationFrame(look);
      };
      look();
    });
  },

  /** A cycle, so that every span needs its share of steps. */
  spans: () => race([2e3, 2e4].map((end) => (factor) => creel.simulate({ model: "rosenzweig-macarthur", parameters: { K: 14 * factor }, time: [0, end] })), 20),

  /** The milliseconds that a diagram with its cycles takes, and its points. */
  async cycles(model, options) {
    const follow = () => creel.bifurcations({ model }, { ...options, cycles: true });
    const { points } = await follow();
    return [(await race([follow], 1))[0], points];
  },

  /** Frames a second, with or without a slider moving in each. */
  frames(name, count) {
    const slider = name && document.querySelector(`input[name=${name}]`);
    slider?.dispatchEvent(new PointerEvent("pointerdown", { bubbles: true }));
    return new Promise((resolve) => {
      const start = performance.now();
      const frame = (k) => {
        if (slider) Object.assign(slider, { value: slider.max * (0.3 + 0.2 * Math.sin(k / 20)) }).dispatchEvent(new Event("input", { bubbles: true }));
        if (k < count) return requestAnimationFrame(() => frame(k + 1));
        slider?.dispatchEvent(new PointerEvent("pointerup", { bubbles: true }));
        resolve((1000 * count) / (performance.now() - start));
      };
      frame(0);
    });
  },

  async moves(name, count) {
    const slider = document.querySelector(`input[name=${name}]`);
    for (let k = 0; k < count; k++) {
      Object.assign(slider, { value: slider.max * (0.3 + 0.2 * Math.sin(k / 20)) }).dispatchEvent(new Event("input", { bubbles: true }));
      await scheduler.yield();
    }
    const core = await import(new URL("creel-page.js", document.querySelector("script[type=module]").src));
    return (await core.default()).memory.buffer.byteLength;
  },

  /** Milliseconds from dropping a table to its picture, and the longest that the page went without a frame. */
  table(rows) {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([`t,x\n${Array.from({ length: rows }, (_, k) => `${(k / 2500).toFixed(4)},${(80 + Math.cos(k)).toFixed(3)}\n`).join("")}`], "logger.csv"));
    const start = performance.now();
    let [last, longest] = [start, 0];
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    return new Promise((resolve) => {
      const look = () => {
        [last, longest] = [performance.now(), Math.max(longest, performance.now() - last)];
        if (/^Over .* points/.test(document.querySelector(".sentence")?.textContent)) resolve([last - start, longest]);
        else requestAnimationFrame(look);
      };
      look();
    });
  },

  /** Milliseconds from asking for a map to its first picture. */
  firstPicture() {
    const start = performance.now();
    [...document.querySelectorAll("button")].find((button) => button.textContent.startsWith("Map it")).click();
    return new Promise((resolve) => {
      const look = () => (document.querySelector(".card:not(.old) .patch") ? resolve(performance.now() - start) : requestAnimationFrame(look));
      look();
    });
  },
};
