import { defineConfig } from "@playwright/test";

import { chromiumPath } from "./scripts/tools.ts";

export default defineConfig({
  projects: [
    { name: "pages", testDir: "tests", testIgnore: "playground/**" },
    { name: "playground", testDir: "tests/playground", expect: { timeout: 60_000 } },
  ],
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  // Only there to turn a hang into a failure.
  timeout: 120_000,
  use: { launchOptions: { executablePath: chromiumPath() } },
});
