// Follows a branch of cycles with AUTO-07p, as Debian's package auto-07p installs it, for comparison with Creel.
// Alone it prints AUTO's results: node benches/browser/auto.js

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const LIBRARY = "/usr/lib/auto-07p/lib";
/** Creel's names for AUTO's types of point on a branch of cycles. */
const KINDS = new Map([[5, "cycle-fold"], [7, "flip"], [8, "torus"]]);
const HOPF = 3;

/**
 * @typedef {object} Problem
 * @property {string} model A built-in model.
 * @property {{parameter: string, from: number, to: number}} options
 * @property {string[]} rates The same model in C, with the state `u` and the parameter `p`.
 * @property {number[]} start Its stable equilibrium at `from`, which AUTO has to be given.
 */

/** @type {Problem[]} */
export const PROBLEMS = [
  {
    model: "group-defence",
    options: { parameter: "E", from: 0, to: 80 },
    rates: ["u[0]*(1 - u[0]/100) - 0.05*u[0]*u[1]/(1 + u[0]*u[0]/2500)", "u[1]*(0.025*u[0]/(1 + u[0]*u[0]/2500) - 0.05 - 0.005*p)"],
    start: [2.00321028, 19.6308177],
  },
  {
    model: "hastings-powell",
    options: { parameter: "b1", from: 2, to: 2.35 },
    rates: [
      "u[0]*(1 - u[0]) - 5*u[0]*u[1]/(1 + p*u[0])",
      "5*u[0]*u[1]/(1 + p*u[0]) - 0.1*u[1]*u[2]/(1 + 2*u[1]) - 0.4*u[1]",
      "0.1*u[1]*u[2]/(1 + 2*u[1]) - 0.01*u[2]",
    ],
    start: [0.75, 0.125, 13.75],
  },
];

export const hasAuto = existsSync(LIBRARY);

/** @param {Problem} problem */
const program = ({ rates, start, options }) => `
#include <auto_f2c.h>
int func(integer n, const doublereal *u, const integer *icp, const doublereal *par, integer jac, doublereal *f, doublereal *dfdu, doublereal *dfdp) {
  double p = par[0];
  ${rates.map((rate, i) => `f[${i}] = ${rate};`).join(" ")}
  return 0;
}
int stpnt(integer n, doublereal t, doublereal *u, doublereal *par) {
  par[0] = ${options.from};
  ${start.map((value, i) => `u[${i}] = ${value};`).join(" ")}
  return 0;
}
${["pvls", "bcnd", "icnd", "fopt"].map((name) => `int ${name}() { return 0; }`).join("\n")}
`;

/**
 * The bifurcations on the branch that leaves the first Hopf point, and the milliseconds that both of AUTO's runs took.
 * @param {Problem} problem
 */
export function followWithAuto(problem) {
  const cwd = mkdtempSync(join(tmpdir(), "creel-auto-"));
  const objects = readdirSync(LIBRARY).filter((file) => file.endsWith(".o")).map((file) => join(LIBRARY, file));
  writeFileSync(join(cwd, "model.c"), program(problem));
  execFileSync("gcc", ["-O2", "model.c", ...objects, `-L${LIBRARY}`, "-lauto_c", "-l:libgfortran.so.5", "-lgomp", "-lm", "-o", "model"], { cwd });

  const { from, to } = problem.options;
  const margin = (to - from) / 1000;
  const common = `NDIM=${problem.rates.length}, NTST=40, NCOL=4, IAD=3, ISP=2, ILP=1, MXBF=0, NMX=2000, NPR=2000, IID=0, JAC=0
    EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, DS=0.01, DSMIN=1e-7, DSMAX=0.5, RL0=${from - margin}, RL1=${to}`;
  let milliseconds = 0;
  /** @param {string} constants */
  const run = (constants) => {
    writeFileSync(join(cwd, "fort.2"), `${common}\n${constants}\n`);
    const start = performance.now();
    execFileSync("./model", { cwd, stdio: "ignore", env: { OMP_NUM_THREADS: "1" } });
    milliseconds += performance.now() - start;
    const rows = readFileSync(join(cwd, "fort.7"), "utf8").trim().split("\n").map((line) => line.trim().split(/\s+/).map(Number));
    return rows.filter(([branch]) => branch !== 0).map(([, , type, label, value]) => ({ type: type % 10, label, value }));
  };

  const hopf = run("IPS=1, IRS=0, ICP=[1]").find(({ type }) => type === HOPF);
  copyFileSync(join(cwd, "fort.8"), join(cwd, "fort.3"));
  const rows = run(`IPS=2, IRS=${hopf?.label}, ICP=[1,11]`);
  rmSync(cwd, { recursive: true });
  const points = rows.filter(({ type }) => KINDS.has(type)).map(({ type, value }) => ({ kind: KINDS.get(type), value }));
  return { points: [{ kind: "hopf", value: hopf?.value }, ...points], orbits: rows.length, milliseconds };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const problem of PROBLEMS) console.log(problem.model, followWithAuto(problem));
}
