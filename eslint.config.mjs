import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";

// Pages load these with a plain <script>, where `import` does not work. Every other file is a module.
const CLASSIC_SCRIPTS = [
  "geolims/api/static/api/viewer.js",
  "geolims/delivery/static/delivery/schedule.js",
  "geolims/journals/static/review/dialogs.js",
  "geolims/labels/static/labels/scanner.js",
  "geolims/reports/static/reports/status.js",
  "geolims/static/geolims/project-scope.js",
];

export default defineConfig([
  globalIgnores(["*", "!geolims/"]), // .venv and the data folders hold other projects' scripts
  {
    files: ["geolims/**/static/**/*.js"],
    extends: [js.configs.recommended],
    languageOptions: { globals: globals.browser },
  },
  {
    files: CLASSIC_SCRIPTS,
    languageOptions: { sourceType: "script" },
  },
]);
