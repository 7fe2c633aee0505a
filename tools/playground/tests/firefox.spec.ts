// The main path in Firefox. Playwright drives only its own build of that, so Puppeteer drives the system's.

import { expect } from "@playwright/test";
import { type Browser, launch } from "puppeteer-core";

import { findBrowser } from "./browsers";
import { outs, test as base } from "./site";

const test = base.extend<{ firefox: Browser }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async firefox({}, use) {
    const executablePath = findBrowser("FIREFOX", "firefox-esr", "firefox");
    const firefox = await launch({ browser: "firefox", executablePath, timeout: 0 });
    await use(firefox);
    await firefox.close();
  },
});

test("Firefox runs, edits, plays, scrubs, keeps and shares a program", async ({ firefox, address }) => {
  const page = await firefox.newPage();
  page.setDefaultTimeout(0);
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  const textOf = (selector: string) => expect.poll(() => page.$$eval(selector, ([found]) => found?.textContent));
  await page.setViewport({ width: 1360, height: 800 });

  await page.goto(address);
  await textOf("#status").toBe("Ended at 11 s with status 2");
  await textOf("#transcript").toBe("***");

  const source = `Main() { ${outs("\x1b[2;1H?")} repeat { var key = wait in out 13 print(key) } }`;
  await page.select("#programs", "new");
  await page.focus("#editor .cm-content");
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  await page.keyboard.press("Backspace");
  await page.keyboard.type(source);
  await textOf("#editor .token-keyword").toBe("out");
  await page.select("#keys", "live");
  await page.click("#run");
  await textOf("#status").toBe("Waiting for a key");
  await page.keyboard.press("ArrowUp");
  await textOf("#transcript").toBe("\n65");
  await page.click("#stop");
  await textOf("#status").toContain("Stopped at");
  await page.focus("#scrubber");
  await page.keyboard.press("Home");
  await textOf("#transcript").toBe("\n?");

  await page.reload();
  await textOf("#editor .cm-content").toBe(source);
  await page.click("#share");
  const link = () => page.$eval("input#link", ({ value }) => value);
  await expect.poll(link).toContain("#v1=");
  const other = await (await firefox.createBrowserContext()).newPage();
  await other.goto(await link(), { timeout: 0 });
  await expect.poll(() => other.$eval("#editor", (editor) => editor.textContent)).toContain(source);
  expect(faults).toEqual([]);
});
