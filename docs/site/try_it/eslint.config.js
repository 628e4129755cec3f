import js from "@eslint/js";
import globals from "globals";

const NODE = ["build.js", "licences.js"];
const FROM_BUILD = { BYTES: "readonly", PYODIDE: "readonly" };

export default [
  js.configs.recommended,
  { files: NODE, languageOptions: { globals: globals.node } },
  { files: ["worker.js"], languageOptions: { globals: { ...globals.worker, ...FROM_BUILD } } },
  { ignores: [...NODE, "worker.js"], languageOptions: { globals: globals.browser } },
];
