import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["assets/plotly-basic.min.js"] },
  js.configs.recommended,
  {
    files: ["assets/**/*.js", "layouts/**/*.js"],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, ordc: "readonly", dash_clientside: "readonly", Plotly: "readonly", React: "readonly" },
    },
  },
];
