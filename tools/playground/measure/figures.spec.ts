// Prints the figures of docs/playground.md. No time is held to a limit here, and CI does not run it.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { expect, type Page } from "@playwright/test";

import { NATIVE } from "../tests/module";
import { compressedBytes, ROOT, test } from "../tests/site";

const RUNS = 7;

const WORKLOADS = [
  {
    name: "two tasks that sleep and split a million times each",
    source: `tick(period) { w = watch forsplits (w, 1e6) { sleep period split w } }
      Main() { parallel { tick(2) tick(3) } }`,
    input: "",
  },
  { name: "primes.sw up to 10,000", source: readFileSync(join(ROOT, "examples/primes.sw"), "utf8"), input: "10000" },
];

async function summary(measure: () => Promise<number> | number): Promise<string> {
  const times = [];
  for (let run = 0; run < RUNS; run++) times.push(Math.round(await measure()));
  times.sort((one, other) => one - other);
  return `${times[RUNS >> 1] ?? NaN} ms (${Math.min(...times)} to ${Math.max(...times)})`;
}

/** Has the page mark the moments at which runs begin and end. */
async function markRuns(page: Page): Promise<void> {
  await page.addInitScript(() => {
    let last = "";
    new MutationObserver(() => {
      const word = document.getElementById("status")?.textContent.split(" ")[0] ?? "";
      if (word !== last) performance.mark((last = word));
    }).observe(document, { childList: true, subtree: true });
  });
}

async function lastMark(page: Page, name: string): Promise<number> {
  await expect(page.locator("#status")).toContainText("Ended");
  return page.evaluate((wanted) => performance.getEntriesByName(wanted).at(-1)?.startTime ?? NaN, name);
}

test("size and loading", async ({ browser, address }) => {
  console.log(`the site, gzipped: ${compressedBytes()} bytes`);
  const loading = await summary(async () => {
    const page = await browser.newPage();
    await markRuns(page);
    await page.goto(address);
    const time = await lastMark(page, "Ended");
    await page.close();
    return time;
  });
  console.log(`from navigation until the first example has run: ${loading}`);
});

for (const { name, source, input } of WORKLOADS) {
  test(name, async ({ playground, page }) => {
    await markRuns(page);
    await playground.open(source, { input });
    const inPage = await summary(async () => {
      await playground.click("Run");
      return (await lastMark(page, "Ended")) - (await lastMark(page, "Running"));
    });
    const path = test.info().outputPath("workload.sw");
    writeFileSync(path, source);
    const native = await summary(() => {
      const start = performance.now();
      execFileSync(NATIVE, ["interpret", path], { input });
      return performance.now() - start;
    });
    console.log(`${name}: ${inPage} in the page, ${native} natively`);
  });
}
