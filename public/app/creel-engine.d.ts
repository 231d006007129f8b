// What the build's own creel-engine.js exports.

import type { Task as Running } from "./runner.js";

export default function init(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export const Task: new (name: string, first: unknown, second: unknown) => Running;
