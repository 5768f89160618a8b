import { defineConfig } from "@playwright/test";

import { chromiumPath } from "./scripts/tools.ts";

export default defineConfig({
  testDir: "tests",
  workers: 1,
  forbidOnly: true,
  reporter: "list",
  // Only there to turn a hang into a failure.
  timeout: 120_000,
  use: { launchOptions: { executablePath: chromiumPath() } },
});
