// Runs a script in the program that it was written for, and gives its rows: the time, and then each column.

import { execFile, spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { scratchFolder } from "../browser/site.js";

const PEERS = {
  python: {
    probe: ["python3", "-c", "import scipy, matplotlib"],
    file: "model.py",
    run: ["python3", "-c", "exec(open('model.py', encoding='utf8').read()); plt.savefig('figure.png'); np.savetxt('output.dat', np.vstack([times, result]).T)"],
  },
  r: {
    probe: ["Rscript", "-e", "library(deSolve)"],
    file: "model.R",
    run: ["Rscript", "-e", "source('model.R'); write.table(unclass(result), 'output.dat', row.names = FALSE, col.names = FALSE)"],
  },
  octave: {
    probe: ["octave", "--version"],
    file: "creel_model.m",
    run: ["octave", "--no-gui", "--quiet", "--eval", "set(0, 'defaultfigurevisible', 'off'); [t, y] = creel_model(); dlmwrite('output.dat', [t, y], ' ')"],
  },
  xpp: { probe: ["sh", "-c", "command -v xppaut"], file: "model.ode", run: ["xppaut", "model.ode", "-silent"] },
};

export const LANGUAGES = Object.keys(PEERS);

export function isInstalled(language) {
  const [command, ...args] = PEERS[language].probe;
  return spawnSync(command, args).status === 0;
}

export async function runIn(language, script) {
  const [cwd, { file, run }] = [scratchFolder(), PEERS[language]];
  writeFileSync(join(cwd, file), script);
  const env = { ...process.env, MPLBACKEND: "Agg", LC_ALL: "C.UTF-8" };
  const running = promisify(execFile)(run[0], run.slice(1), { cwd, env, timeout: 180_000, maxBuffer: 1e8 });
  running.child.stdin.end();
  await running;
  const lines = readFileSync(join(cwd, "output.dat"), "utf8").trim().split("\n");
  return lines.map((line) => line.trim().split(/\s+/).map(Number));
}

/** The largest difference, as a share of the series' largest size, with the name of the series. */
export function worst(rows, run, names) {
  const errors = names.map((name, column) => {
    const values = Array.from(run.values[name]);
    const size = Math.max(...values.map(Math.abs), 1e-30);
    return [Math.max(...rows.map((row, k) => Math.abs(row[column + 1] - values[k]) / size)), name];
  });
  return errors.find(([error]) => Number.isNaN(error)) ?? errors.sort((a, b) => b[0] - a[0])[0];
}

export const isStepped = (source) => /^\S+\(t\+1\) *=/m.test(source);

export const hasNoise = (source) => /^noise \w/m.test(source);

const eventsOf = (source) => source.replace(/#.*/g, "").match(/^(every|at|when) .*:.*/gm) ?? [];

export const hasEvents = (source) => eventsOf(source).length > 0;

/** The keys that a line defines: that of `name`, or of each class of `x[i]`. Ranges have to be plain numbers. */
function membersOf(name, line, source) {
  const [, family, index] = name.match(/^(.+)\[([a-z]\w*)\]$/i) ?? [];
  if (!family) return [name.replace(/[[\]]/g, "")];
  const range = (keyword) => new RegExp(`\\b${keyword} ${index} = (\\d+) to (\\d+)`);
  const [first, last] = (line.match(range("for")) ?? source.match(range("index"))).slice(1).map(Number);
  return Array.from({ length: last - first + 1 }, (_, k) => family + (first + k));
}

/** Those with an equation, and then those that only events set. */
export function variablesOf(source) {
  const equations = [...source.matchAll(/^(?:d(\S+)\/dt|(\S+)(?:'|\(t\+1\))) *=.*/gm)];
  const moving = equations.flatMap((match) => membersOf(match[1] ?? match[2], match[0], source));
  const set = [...eventsOf(source).join("\n").matchAll(/[:,] *(\w+) *= /g)].map((match) => match[1]);
  return [...new Set([...moving, ...set])];
}

/**
 * Like `worst`, for the rows of a run with events, at their own times. Two programs may differ over which side of a jump
 * a row is on if it is within this share of the span from one, so those of a flow are left out. The third item counts the rest.
 */
export async function worstBetweenJumps(creel, scenario, source, rows, near) {
  const run = (kept) => creel.call("simulate", scenario, { times: kept.map(([t]) => t), rtol: 1e-11 });
  if (rows.length === 0) return [NaN, "every variable", 0];
  const margin = near * (rows.at(-1)[0] - rows[0][0]);
  const { events } = await run([rows[0], [rows.at(-1)[0] + margin]]);
  const kept = rows.filter(([t]) => isStepped(source) || events.every((event) => Math.abs(event.t - t) > margin));
  return [...worst(kept, await run(kept), variablesOf(source)), kept.length];
}

/**
 * Creel's run at `count` even steps over the span. Chaos parts any two solvers in the end, so `sure` counts the times up
 * to which Creel agrees with itself to within `drift`, at its default tolerance and at a thousandth of that.
 */
export async function reference(creel, scenario, names, [start, end], count, drift) {
  const times = Array.from({ length: count + 1 }, (_, k) => start + ((end - start) * k) / count);
  const [loose, run] = await Promise.all([1e-8, 1e-11].map((rtol) => creel.call("simulate", scenario, { times, rtol })));
  const sizes = names.map((name) => Math.max(...run.values[name].map(Math.abs)));
  const parts = (_, k) => names.some((name, i) => !(Math.abs(loose.values[name][k] - run.values[name][k]) <= drift * sizes[i]));
  const first = times.findIndex(parts);
  return { run, sure: first < 0 ? times.length : first };
}
