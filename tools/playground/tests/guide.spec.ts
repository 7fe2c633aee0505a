import { readFileSync } from "node:fs";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { asTour } from "../src/guide/tour";
import { ROOT, test } from "./site";

test("a block of the tour can be run and changed, and the prelude is looked up", async ({ playground, page }) => {
  await playground.visit();
  await playground.click("Tour");
  await page.getByRole("button", { name: "Run in the editor" }).first().click();
  await expect(playground.output).toHaveText("Hi");
  await playground.expectToRunAgain();

  await playground.click("Prelude");
  await expect(page.getByRole("heading", { name: "add(a, b)" })).toBeVisible();
  await playground.click("Next chapter");
  await expect(page.getByRole("heading", { name: "add(a, b)" })).toBeHidden();
});

test("the tutorial's marks leave words out of the tour, and put others in", () => {
  const tutorial =
    "A<!-- terminal --> b<!-- /terminal -->.\n<!-- tour: C\nd. -->\n<!-- terminal -->\n## E\n<!-- /terminal -->";
  expect(asTour(tutorial)).toBe("A.\nC\nd.\n");
});

test("the guide keeps its page, its chapter and its scrolling over a reload", async ({ playground, page }) => {
  await playground.visit();
  const [chapters, text] = [page.getByRole("combobox", { name: "Chapter" }), page.locator("#chapter")];
  await playground.click("Tour");
  await chapters.selectOption("A race");
  await text.hover();
  await page.mouse.wheel(0, 150);
  await expect.poll(() => page.evaluate(() => sessionStorage.getItem("stopwatch.guide"))).toContain(":150");
  await page.reload();
  await expect(chapters).toHaveValue("A race");
  await expect(text).toHaveJSProperty("scrollTop", 150);

  await playground.click("Close the guide");
  await page.reload();
  await expect(playground.source).toContainText("run_laps");
  await expect(text).toBeHidden();
  await playground.click("Tour");
  await expect(chapters).toHaveValue("A race");
});

test("the tour has every program of the tutorial, and speaks only of the page", async ({ playground, page }) => {
  await playground.visit();
  await playground.click("Tour");
  const [chapters, text] = [page.getByRole("combobox", { name: "Chapter" }), page.locator("#chapter")];
  await expect(chapters).toHaveValue("A first program");
  let programs = 0;
  for (const title of await chapters.locator("option").allTextContents()) {
    await chapters.selectOption(title);
    await expect(text).not.toContainText(/stopwatch (run|build|test|timeline)|--|\.sw\b|Rust|cargo|compiler|terminal/);
    await expect(text.locator(".verbatim")).toHaveCount(0);
    programs += await text.locator(".block").count();
  }
  expect(programs).toBe(readFileSync(join(ROOT, "docs/tutorial.md"), "utf8").split("```stopwatch").length - 1);

  await playground.click("extensions");
  await expect(chapters).toHaveValue("Texts and characters");
});
