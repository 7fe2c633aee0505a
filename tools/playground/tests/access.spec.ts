// Any screen, any scheme, no pointer, and a slow line.

import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

import { compressedBytes, test } from "./site";

async function tabTo(page: Page, selector: string): Promise<void> {
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press("Tab");
    if (await page.evaluate((wanted) => document.activeElement?.matches(wanted), selector)) return;
  }
  throw new Error(`Tab never reaches ${selector}`);
}

test("a program is written, run and scrubbed by keyboard alone", async ({ playground, page }) => {
  await playground.open("");
  await tabTo(page, "#editor .cm-content");
  await page.keyboard.insertText("Main() { sleep 1 out 97 sleep 2 }");
  await page.keyboard.press("ControlOrMeta+Enter");
  await expect(playground.status).toHaveText("Ended at 3 s with status 0");
  await tabTo(page, "#scrubber");
  await page.keyboard.press("ArrowLeft");
  await expect(page.getByLabel("Moment")).toHaveAttribute("aria-valuetext", "1 seconds");
});

for (const [colorScheme, width] of [
  ["light", 1360],
  ["dark", 320],
] as const) {
  test(`the ${colorScheme} page at ${width} px fits, and passes axe's checks`, async ({ playground, page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    await playground.visit();
    await playground.click("Tour");
    await expect(page.locator("#chapter .token-keyword").first()).toBeAttached();
    await page.getByLabel("Moment").fill("950");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    const { violations } = await new AxeBuilder({ page }).analyze();
    expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
  });
}

test("the visitor's choice of scheme is kept", async ({ playground, page }) => {
  await playground.visit();
  const paper = () => page.locator("#source").evaluate((panel) => getComputedStyle(panel).backgroundColor);
  const light = await paper();
  await playground.click("Switch between light and dark");
  await page.reload();
  await expect.poll(paper).not.toBe(light);
});

test("the whole site is under 1 MB when compressed", () => {
  expect(compressedBytes()).toBeLessThan(1_000_000);
});
