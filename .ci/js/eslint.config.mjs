// Paths are from the repository's root, where .ci/run calls ESLint.
import js from "@eslint/js";

export default [
  js.configs.recommended,
  { files: ["results/report/*.js"], languageOptions: { sourceType: "script", globals: { document: "readonly" } } },
  { files: [".ci/js/*.mjs"], languageOptions: { globals: { console: "readonly", process: "readonly" } } },
];
