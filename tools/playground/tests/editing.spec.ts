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

test("Enter ends a line that is typed out, and completes one that is not", async ({ playground, page }) => {
  await playground.open("");
  await playground.type("Main() {\n");
  for (const line of ["total = watch", "start total", "var st", "sleep 0.1", "st = stop total", "printl"]) {
    await page.keyboard.type(line);
    const word = /(?<!^var )\b[a-z]+$/.exec(line)?.[0];
    if (word) await expect(page.getByRole("option", { selected: true }).and(page.locator("li"))).toContainText(word);
    // The list ignores keys for a moment after it opens, and a person is slower than that.
    await page.waitForTimeout(500);
    await page.keyboard.press("Enter");
  }
  await page.keyboard.type("(st)");
  await expect(page.locator("#editor .cm-line")).toHaveText([
    "Main() {",
    "total = watch",
    "start total",
    "var st",
    "sleep 0.1",
    "st = stop total",
    "println(st)",
    "}",
  ]);
});

test.describe("on a Mac", () => {
  test.use({ userAgent: "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 Chrome/140.0.0.0" });

  test("Shift+Option+F formats, and types nothing", async ({ playground, page, context }) => {
    await page.addInitScript(() => Object.defineProperty(navigator, "platform", { value: "MacIntel" }));
    await playground.open("Main(){out 1}");
    await expect(page.locator("#format")).toHaveAttribute("title", "Shift+Option+F");
    await playground.source.focus();
    const shiftAndOption = 9;
    const key = { key: "Ï", text: "Ï", code: "KeyF", windowsVirtualKeyCode: 70, modifiers: shiftAndOption };
    await (await context.newCDPSession(page)).send("Input.dispatchKeyEvent", { type: "keyDown", ...key });
    await expect(page.locator("#editor .cm-line")).toHaveText(["Main() {", "out 1", "}", ""]);
  });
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
  await expect(playground.notices).toContainText("syntax error");
  await playground.type("1");
  await expect(playground.notices).toBeEmpty();
});

test("the menu has every example, each with its input", async ({ playground, page }) => {
  await playground.visit();
  const examples = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".sw"));
  await expect(page.locator("optgroup[label=Examples] option")).toHaveCount(examples.length);
  await playground.choose("sleep-sort");
  await playground.click("Run");
  await expect(playground.output).toHaveText("achopsttw");
});

test("texts and `use instant` are typed as they are, and coloured", async ({ playground, page }) => {
  await playground.open("");
  await playground.type(`use instant\nMain() {\nout '('\nwrite("{ \\" :)")`);
  await expect(page.locator("#editor .cm-line")).toHaveText([
    "use instant",
    "Main() {",
    "out '('",
    'write("{ \\" :)")',
    "}",
  ]);
  await expect(page.locator("#editor .token-string").last()).toHaveText('"{ \\" :)"');
  await playground.click("Run");
  await expect(playground.output).toHaveText('({ " :)');
});

test("a `use` of another file is refused, with the reason", async ({ playground, page }) => {
  await playground.run('use "helpers.sw"\nMain() {}');
  await expect(page.locator("#report")).toContainText("the playground");
});
