// Small changes to a WebAssembly module that no tool offers. Each rewrites one section of the binary format.

const HEADER_BYTES = 8;
const SECTION = { imports: 2, tables: 4, exports: 7 };
const FUNCTION_KIND = 0;
const NO_MAXIMUM = 0;

/** A place in some bytes, which moves on as they are read. */
class Reader {
  /** @param {Buffer} bytes */
  constructor(bytes, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  /** An unsigned LEB128 number. */
  number() {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 0x7f) * weight;
      if (byte < 0x80) return value;
    }
  }

  /** Bytes that follow their own length. */
  sized() {
    const length = this.number();
    return this.bytes.subarray(this.at, (this.at += length));
  }
}

/** @param {number} value @returns {Buffer} */
const number = (value) => (value < 0x80 ? Buffer.from([value]) : Buffer.concat([Buffer.from([(value & 0x7f) | 0x80]), number(value >>> 7)]));
/** @param {Buffer} bytes */
const sized = (bytes) => Buffer.concat([number(bytes.length), bytes]);

/**
 * @param {Buffer} module
 * @param {number} id
 * @param {(reader: Reader) => Buffer[] | null} change Reads one entry of the section, and gives its replacement or drops it.
 */
function withEntries(module, id, change) {
  const sections = new Reader(module, HEADER_BYTES);
  while (sections.at < module.length) {
    const start = sections.at;
    const isWanted = sections.number() === id;
    const reader = new Reader(sections.sized());
    if (!isWanted) continue;

    const entries = Array.from({ length: reader.number() }, () => change(reader)).filter((entry) => entry !== null);
    const contents = Buffer.concat([number(entries.length), ...entries.flat()]);
    return Buffer.concat([module.subarray(0, start), number(id), sized(contents), module.subarray(sections.at)]);
  }
  throw new Error(`The module has no section ${id}.`);
}

/** Takes the greatest size off the module's tables. @param {Buffer} module */
export const withGrowableTables = (module) =>
  withEntries(module, SECTION.tables, (reader) => {
    const [type, limits, least] = [reader.number(), reader.number(), reader.number()];
    if (limits !== NO_MAXIMUM) reader.number();
    return [type, NO_MAXIMUM, least].map(number);
  });

/** @param {Buffer} module @param {RegExp} unwanted */
export const withoutExports = (module, unwanted) =>
  withEntries(module, SECTION.exports, (reader) => {
    const [name, kind, index] = [reader.sized(), reader.number(), reader.number()];
    return unwanted.test(String(name)) ? null : [sized(name), number(kind), number(index)];
  });

/** @param {Buffer} module @param {(name: string) => string} rename */
export const withImportsRenamed = (module, rename) =>
  withEntries(module, SECTION.imports, (reader) => {
    const [source, name, kind, type] = [reader.sized(), reader.sized(), reader.number(), reader.number()];
    if (kind !== FUNCTION_KIND) throw new Error(`The import ${name} is not a function.`);
    return [sized(source), sized(Buffer.from(rename(String(name)))), number(kind), number(type)];
  });
