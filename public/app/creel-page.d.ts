// What the build's own creel-page.js exports.

export default function init(source: { module_or_path: WebAssembly.Module }): Promise<WebAssembly.Exports>;
export function mount(): void;
export function addModel(file: Uint8Array): void;
export function addLateParts(): void;
