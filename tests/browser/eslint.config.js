import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist/", "release/", "target/"] },
  js.configs.recommended,
  { files: ["public/**"], languageOptions: { globals: globals.browser } },
  { files: ["scripts/**"], languageOptions: { globals: globals.node } },
  // Tests run in Node, and hand functions to the page.
  { files: ["tests/**", "benches/**"], languageOptions: { globals: { ...globals.node, ...globals.browser, creel: "readonly" } } },
];
