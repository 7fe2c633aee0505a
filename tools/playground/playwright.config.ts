import { defineConfig } from "@playwright/test";

import { findBrowser } from "./tests/browsers";

// The time-outs only end a test that has failed, so they allow for a machine that is very slow.
export default defineConfig({
  testDir: "tests",
  timeout: 600_000,
  expect: { timeout: 120_000 },
  workers: 2,
  maxFailures: 2,
  forbidOnly: true,
  reporter: "dot",
  use: {
    launchOptions: { executablePath: findBrowser("CHROMIUM", "chromium") },
    viewport: { width: 1360, height: 800 },
    contextOptions: { reducedMotion: "reduce" },
  },
});
