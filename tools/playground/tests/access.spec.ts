// Any screen, any scheme, no pointer, and a slow line.

import { AxeBuilder } from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

import { compressedBytes, PHONE, test } from "./site";

async function tabTo(page: Page, selector: string): Promise<void> {
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press("Tab");
    if (await page.evaluate((wanted) => document.activeElement?.matches(wanted), selector)) return;
  }
  throw new Error(`Tab never reaches ${selector}`);
}

async function violations(page: Page): Promise<string[]> {
  const { violations } = await new AxeBuilder({ page }).analyze();
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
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
    expect(await violations(page)).toEqual([]);

    await playground.write("Main() { out wait in start 5 }");
    await page.locator("#keys").selectOption("Live keys");
    await playground.click("Run");
    await expect(page.locator("#report")).toContainText("error[type]");
    expect(await violations(page)).toEqual([]);
    await playground.click("Drafts");
    expect(await violations(page)).toEqual([]);
  });
}

test("the visitor's choice of scheme is kept", async ({ playground, page }) => {
  await playground.visit();
  const paper = () => page.locator("#source").evaluate((panel) => getComputedStyle(panel).backgroundColor);
  const ink = () => page.locator(".xterm-rows").evaluate((rows) => getComputedStyle(rows).color);
  const [light, lightInk] = [await paper(), await ink()];
  await playground.click("Switch between light and dark");
  await expect.poll(ink).not.toBe(lightInk);
  await page.reload();
  await expect.poll(paper).not.toBe(light);
  await expect.poll(ink).not.toBe(lightInk);
});

for (const width of [960, 1024, 1440]) {
  test(`with the guide open at ${width} px, the controls are whole`, async ({ playground, page }) => {
    await page.setViewportSize({ width, height: 768 });
    await playground.visit();
    await playground.click("Tour");
    await expect(page.locator("#chapter")).toBeVisible();
    for (const control of await page.locator(":is(.strip, #settings) :is(button, select)").all()) {
      await expect(control).toBeInViewport({ ratio: 0.99 });
    }
    expect((await playground.menu.boundingBox())?.width).toBeGreaterThanOrEqual(150);
  });
}

test.describe("on a phone", () => {
  test.use(PHONE);

  test("a block of the tour shows its output, and every control suits a finger", async ({ playground, page }) => {
    await playground.visit();
    await playground.click("Tour");
    await page.getByRole("button", { name: "Run in the editor" }).first().tap();
    await expect(playground.rows.first()).toHaveText("Hi");
    await expect(playground.rows.first()).toBeInViewport({ ratio: 0.99 });
    await page.locator("#keys").selectOption("Live keys");
    for (const control of await page.locator(":is(button:not(.link), select):visible").all()) {
      expect((await control.boundingBox())?.height).toBeGreaterThanOrEqual(44);
    }
  });

  test("a completion's explanation stands clear of the list", async ({ playground, page }) => {
    await playground.open("");
    await playground.type("Main() {\npr");
    const [list, explanation] = [page.locator(".cm-tooltip-autocomplete ul"), page.locator(".cm-completionInfo")];
    await expect(async () => {
      await expect(explanation).toBeInViewport({ ratio: 0.99 });
      const [above, below] = [await list.boundingBox(), await explanation.boundingBox()];
      expect(below?.y).toBeGreaterThanOrEqual(Math.floor((above?.y ?? NaN) + (above?.height ?? NaN)));
    }).toPass();
  });
});

test("the whole site is under 1 MB when compressed", () => {
  expect(compressedBytes()).toBeLessThan(1_000_000);
});
