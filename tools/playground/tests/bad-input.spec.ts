import { expect } from "@playwright/test";

import { test } from "./site";

test("an endless loop leaves the page working, and stops", async ({ playground, page }) => {
  await playground.open("Main() { out 97 w = watch repeat { start w } }");
  await playground.click("Run");
  await expect(playground.output).toHaveText("a");
  await playground.click("Format");
  await expect(page.locator("#editor .cm-line")).toHaveCount(8);
  await expect(playground.status).toHaveText("Running");
  await playground.click("Stop");
  await expect(playground.status).toContainText("Stopped");
  await playground.expectToRunAgain();
});

test("a flood of output is stopped", async ({ playground, page }) => {
  await playground.open("Main() { repeat { out 97 sleep 1 } }");
  await playground.click("Run");
  await expect(page.locator("#report")).toContainText("1,000,000 characters");
  await expect(page.locator("#caption")).toContainText("too many events");
  await playground.expectToRunAgain();
});

test("a huge array ends with a message", async ({ playground, page }) => {
  await playground.open("Main() { n = 4e9 a = array(n) times(n, (i) { set(a(i), i) }) }");
  await playground.click("Run");
  await expect(page.locator("#report")).toContainText(/more memory|error\[/);
  await playground.expectToRunAgain();
});

test("running out of memory ends with a message", async ({ playground, page }) => {
  const doubling = Array.from({ length: 19 }, (_, n) => `f${n + 1}() { parallel { f${n}() f${n}() } }`).join("\n");
  await playground.run(`f0() { sleep 1 }\n${doubling}\nMain() { a = array(6e7) f19() return get(a(1)) }`);
  await expect(page.locator("#report")).toHaveText("The program needs more memory than the playground has.");
  await playground.expectToRunAgain();
});

test("a crowd of tasks is drawn in part", async ({ playground, page }) => {
  await playground.open(`Main() { parallel { ${"sleep 1 ".repeat(3000)} } }`);
  await playground.click("Run");
  await expect(page.locator("#caption")).toContainText("2801 lanes are left out");
  await playground.click("Previous event");
  await expect(page.locator("#tasks .more")).toHaveText("and 2941 more");
});

test("the deepest nesting runs, and deeper is refused", async ({ playground, page }) => {
  const nested = (depth: number) => `Main() { ${"do { ".repeat(depth)} out 97 ${"}".repeat(depth)} }`;
  await playground.open(nested(250));
  await playground.click("Run");
  await expect(playground.output).toHaveText("a");
  await playground.open(nested(20_000));
  await playground.click("Run");
  await expect(page.locator("#report")).toContainText("error[limit]");
});

/** Each is put before a worker's script, so that the real module fails in the middle of its work. */
const ACCIDENTS = {
  // The module's first use of this is while it runs or checks a program.
  throws: "TextDecoder.prototype.decode = function (bytes) { if (bytes) throw new WebAssembly.RuntimeError('trap') };",
  hangs: "addEventListener('message', () => { for (;;); });",
};

for (const [worker, accident] of [
  ["run", "throws"],
  ["run", "hangs"],
  ["analysis", "throws"],
] as const) {
  test(`the source is kept when the ${worker} worker ${accident}`, async ({ playground, page, context }) => {
    await playground.prefixWorker(worker, ACCIDENTS[accident]);
    await playground.open("Main() { out 97 }");
    await playground.click("Run");
    if (worker === "analysis") {
      await expect(page.locator("#problems")).toContainText("could not be checked");
    } else if (accident === "hangs") {
      await playground.click("Stop");
      await expect(playground.status).toHaveText("Stopped");
    } else {
      await expect(playground.status).toHaveText("Crashed");
    }
    await expect(playground.source).toHaveText("Main() { out 97 }");
    await context.unrouteAll({ behavior: "wait" });
    await playground.expectToRunAgain();
    await expect(page.locator("#editor .token-number")).toHaveText(["79", "75", "7"]);
  });
}

for (const [browser, words] of Object.entries({
  Chromium: "unreachable",
  Firefox: "unreachable executed",
  WebKit: "Unreachable code should not be executed",
})) {
  test(`a trap in ${browser}'s words is a lack of memory`, async ({ playground, page }) => {
    await playground.prefixWorker("run", ACCIDENTS.throws.replace("trap", words));
    await playground.run("Main() { out 97 }");
    await expect(page.locator("#report")).toHaveText("The program needs more memory than the playground has.");
  });
}

test("markup in source, output and explanations stays text", async ({ playground, page }) => {
  const markup = "<img src=x id=planted><b>b</b>";
  const source = `// ${markup} [a](javascript:0) ![i](x.png)\necho() { repeat { out wait in } }\nMain() { echo() }`;
  await playground.open(source, { input: markup });
  await playground.click("Run");
  await expect(playground.output).toHaveText(markup);
  await page.locator(".mark.output").hover();
  await expect(page.getByRole("tooltip")).toContainText(markup);

  await playground.source.press("ControlOrMeta+End");
  for (let step = 0; step < 6; step++) await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("F1");
  await expect(page.locator(".explanation")).toContainText(markup);
  await expect(page.locator("#planted, main img[src], main a")).toHaveCount(0);
});
