// scripts/lint runs ESLint with this file from the root of the checkout, so the paths start there.
import js from "@eslint/js";
import globals from "globals";

const CONSOLE = "gateway/src/main/resources/console/**";

export default [
  js.configs.recommended,
  { files: [CONSOLE], languageOptions: { globals: globals.browser } },
  { ignores: [CONSOLE], languageOptions: { globals: globals.node } },
];
