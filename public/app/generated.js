// Keeps the code that is generated for models in a module's table of functions.

/** @type {number[]} */
const free = [];

/**
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @param {WebAssembly.Memory} memory
 * @param {WebAssembly.Table} table
 * @param {number} apply The index of the function that the code calls back.
 * @returns {number} The new function's index, or 0 where compiling is forbidden.
 */
export function install(bytes, memory, table, apply) {
  try {
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { core: { memory, apply: table.get(apply) } });
    const index = free.pop() ?? table.grow(1);
    table.set(index, exports.run);
    return index;
  } catch {
    return 0;
  }
}

/** @param {WebAssembly.Table} table @param {number} index */
export function release(table, index) {
  table.set(index, null);
  free.push(index);
}
