import { readdirSync } from "node:fs";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { ROOT, test } from "./site";

test("errors appear while typing, and a quick fix mends them", async ({ playground, page }) => {
  await playground.open("");
  await playground.write("// é 😀\nMain() { /* 😀 */ printn(42) }");
  const problems = page.getByRole("list", { name: "Problems" });
  await expect(problems).toContainText("error[unknown-name]");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("printn");
  await expect(page.locator("#editor .token-number")).toHaveText("42");
  await playground.click("Run");
  await expect(page.locator("#report")).toContainText("program.sw:2:18");

  await problems.getByRole("button", { name: /^Change to print/ }).click();
  await expect(problems).toBeEmpty();
  await playground.click("Run");
  await expect(playground.output).toHaveText("42");

  await playground.write("Main() { printn(7) }");
  await expect(problems).toContainText("printn");
  await page.keyboard.press("ControlOrMeta+.");
  await expect(playground.source).toHaveText(/^Main\(\) \{ print(ln)?\(7\) \}$/);
});

test("the prelude is completed and explained", async ({ playground, page }) => {
  await playground.open("");
  await playground.source.pressSequentially("Main() {\nprintl");
  await page.getByRole("option", { name: /^println/ }).click();
  await page.keyboard.type("(mul(6, ");
  await expect(page.locator(".signature b")).toHaveText("b");
  await page.keyboard.type("7))");
  await expect(page.locator("#editor .cm-line")).toHaveText([/^Main\(\) \{$/, /^ {2}println\(mul\(6, 7\)\)$/, /^\}$/]);

  await expect(async () => {
    await page.mouse.move(0, 0);
    await page.locator("#editor .token-function", { hasText: "mul" }).hover();
    await expect(page.locator(".cm-tooltip-hover")).toContainText("The product of a and b", { timeout: 5000 });
  }).toPass();
});

test("Format lays a program out, and says when it cannot", async ({ playground, page }) => {
  await playground.open("Main(){out 1 out 2}");
  await playground.click("Format");
  await expect(page.locator("#editor .cm-line")).toHaveText([
    /^Main\(\) \{$/,
    /^ {2}out 1$/,
    /^ {2}out 2$/,
    /^\}$/,
    "",
  ]);
  await playground.write("Main() { out ");
  await playground.click("Format");
  await expect(page.locator("#notice")).toContainText("syntax error");
});

test("the menu has every example, each with its input", async ({ playground, page }) => {
  await playground.visit();
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".sw"));
  await expect(page.locator("optgroup[label=Examples] option")).toHaveCount(examples.length);
  await playground.choose("sleep-sort");
  await playground.click("Run");
  await expect(playground.output).toHaveText("achopsttw");
});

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
