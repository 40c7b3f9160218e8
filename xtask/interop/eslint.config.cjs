"use strict";

module.exports = [
  require("@eslint/js").configs.recommended,
  { languageOptions: { sourceType: "commonjs", globals: { Buffer: "readonly", fetch: "readonly", process: "readonly" } } },
];
