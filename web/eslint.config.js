// Run from the top of the repository, so that it reaches editors/.

import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  {
    files: ["web/**/*.ts", "editors/vscode/extension.js"],
    extends: [js.configs.recommended, typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "tsconfig.vscode.json"] } },
    rules: {
      // `tsc` knows the globals.
      "no-undef": "off",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    },
  },
  // VS Code loads an extension as CommonJS.
  { files: ["editors/vscode/extension.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
