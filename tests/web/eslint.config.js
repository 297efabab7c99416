import js from "@eslint/js";
import globals from "globals";

export default [
    js.configs.recommended,
    { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
    { files: ["src/web/page.js", "tests/web/*.js"], languageOptions: { globals: globals.browser } },
    {
        files: ["src/web/worker.js"],
        languageOptions: { sourceType: "script", globals: globals.worker },
    },
];
