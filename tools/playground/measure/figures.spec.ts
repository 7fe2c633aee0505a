// Prints the figures of docs/playground.md. No time is held to a limit here, and CI does not run it.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { type Browser, expect, type Page } from "@playwright/test";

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

/** In milliseconds. */
interface Cost {
  wall: number;
  cpu: number;
}

async function summary(measure: () => Promise<Cost> | Cost): Promise<string> {
  const costs: Cost[] = [];
  for (let run = 0; run < RUNS; run++) costs.push(await measure());
  const spread = (clock: keyof Cost) => {
    const times = costs.map((cost) => Math.round(cost[clock])).sort((one, other) => one - other);
    return `${clock} ${times[RUNS >> 1] ?? NaN} ms (${Math.min(...times)} to ${Math.max(...times)})`;
  };
  return `${spread("wall")}, ${spread("cpu")}`;
}

/** The wall time that `act` gives, with the CPU time of all the browser's processes meanwhile. */
async function inBrowser(browser: Browser, act: () => Promise<number>): Promise<Cost> {
  const session = await browser.newBrowserCDPSession();
  const processes = async () => (await session.send("SystemInfo.getProcessInfo")).processInfo;
  const before = new Map((await processes()).map(({ id, cpuTime }) => [id, cpuTime]));
  const wall = await act();
  const seconds = (await processes()).reduce((sum, { id, cpuTime }) => sum + cpuTime - (before.get(id) ?? 0), 0);
  await session.detach();
  return { wall, cpu: 1000 * seconds };
}

function natively(path: string, input: string): Cost {
  const script = 'TIMEFORMAT="%R %U %S"; time "$0" interpret "$1"';
  const { status, stderr } = spawnSync("bash", ["-c", script, NATIVE, path], { input, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  const [wall = NaN, user = NaN, system = NaN] = stderr.split(" ").map((seconds) => 1000 * parseFloat(seconds));
  return { wall, cpu: user + system };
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
    const cost = await inBrowser(browser, async () => {
      await page.goto(address);
      return lastMark(page, "Ended");
    });
    await page.close();
    return cost;
  });
  console.log(`from navigation until the first example has run: ${loading}`);
});

for (const { name, source, input } of WORKLOADS) {
  test(name, async ({ playground, page, browser }) => {
    await markRuns(page);
    await playground.open(source, { input });
    const inPage = await summary(() =>
      inBrowser(browser, async () => {
        await playground.click("Run");
        return (await lastMark(page, "Ended")) - (await lastMark(page, "Running"));
      }),
    );
    const path = test.info().outputPath("workload.sw");
    writeFileSync(path, source);
    const native = await summary(() => natively(path, input));
    console.log(`${name}: \n  in the page: ${inPage}\n  natively: ${native}`);
  });
}
