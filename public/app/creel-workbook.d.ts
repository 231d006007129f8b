// What the build's own creel-workbook.js exports.

export default function init(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function workbookText(bytes: Uint8Array): string;
