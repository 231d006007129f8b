// Makes the result of `simulate` from the engine's numbers.

/**
 * Making a buffer costs as much as fifty steps, so the series share one.
 * @param {string} names A line for each series that follows the times.
 * @param {Float64Array} numbers In the engine's own memory.
 * @param {unknown} events
 */
export function makeSimulation(names, numbers, events) {
  const keys = names.split("\n");
  const length = numbers.length / (keys.length + 1);
  const { buffer } = new Float64Array(numbers);
  const series = (/** @type {number} */ index) => new Float64Array(buffer, index * length * Float64Array.BYTES_PER_ELEMENT, length);
  /** @type {Record<string, Float64Array>} */
  const values = {};
  keys.forEach((key, index) => (values[key] = series(index + 1)));
  return { t: series(0), values, events };
}
