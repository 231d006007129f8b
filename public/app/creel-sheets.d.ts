// What the build's own creel-sheets.js exports.

export default function init(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function sheetText(bytes: Uint8Array): string;
