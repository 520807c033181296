import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist"] },
  js.configs.recommended,
  { files: ["web/**", "test/**", "bench.js"], languageOptions: { globals: { ...globals.browser, WORKER_SOURCE: "readonly", MODULE_BYTES: "readonly" } } },
  { files: ["*.js", "test/**"], languageOptions: { globals: globals.node } },
];
