import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { defineConfig } from "@playwright/test";

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);

// The time-outs only end a test that has failed, so they allow for a machine that is very slow.
export default defineConfig({
  testDir: "tests",
  timeout: 600_000,
  expect: { timeout: 120_000 },
  workers: 1,
  maxFailures: 2,
  forbidOnly: true,
  reporter: "dot",
  use: {
    launchOptions: { executablePath },
    viewport: { width: 1360, height: 800 },
  },
});
