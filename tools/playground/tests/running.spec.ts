import { readFileSync } from "node:fs";
import { join } from "node:path";

import { expect } from "@playwright/test";

import { ROOT, test } from "./site";

test("a newcomer sees the first example run and play", async ({ playground, page }) => {
  await page.emulateMedia({ reducedMotion: "no-preference" });
  await page.addInitScript(() => {
    const moments = new Set<string | undefined>();
    new MutationObserver(() => {
      moments.add(document.getElementById("now")?.textContent);
      document.documentElement.dataset.moments = moments.size.toString();
    }).observe(document, { childList: true, subtree: true });
  });
  await playground.visit();
  await expect(playground.status).toHaveText("Ended at 11 s with status 2");
  await expect(playground.output).toHaveText("***");
  await expect(page.getByRole("button", { name: "Play" })).toBeVisible();
  await expect(page.locator("#now")).toHaveText("11 s");
  expect(Number(await page.locator("html").getAttribute("data-moments"))).toBeGreaterThan(5);
});

test("text, a key script and a limit reach the program", async ({ playground, page }) => {
  await playground.open("Main() { repeat { out wait in } }");
  await playground.input.fill("é😀");
  await playground.click("Run");
  await expect(playground.output).toHaveText("é😀");

  await page.locator("#keys").selectOption("Key script");
  await playground.input.fill("1.5 97\n9 98");
  await page.getByLabel("Limit").fill("4");
  await playground.click("Run");
  await expect(playground.status).toHaveText("Reached its limit at 4 s, with status 124");
  await expect(playground.output).toHaveText("a");

  await page.getByLabel("Limit").fill("soon");
  await playground.click("Run");
  await expect(page.locator("#report")).toContainText("error: Limit cannot be `soon`");
});

test("the reaction game can be played", async ({ playground, page }) => {
  await playground.visit();
  await playground.choose("reaction");
  await playground.click("Run");
  await expect(playground.output).toContainText("ready");
  await page.keyboard.press("Space");
  await expect(playground.output).toContainText("GO");
  await page.waitForTimeout(200);
  await page.keyboard.press("Space");
  await expect(playground.status).toContainText("with status 0");
  await expect(playground.output).toContainText(" s");
  const seconds = /GO\n([\d.]+) s/.exec((await playground.output.textContent()) ?? "")?.[1];
  expect(Number(seconds)).toBeGreaterThan(0.1);
});

test("the real clock waits, shows output as it comes, and changes its speed", async ({ playground, page }) => {
  await playground.open("Main() { out 97 sleep 2000 out 98 }", { clock: "real" });
  await playground.click("Run");
  await expect(playground.output).toHaveText("a");
  await expect(page.locator("#now")).not.toHaveText("0 s");
  await expect(playground.status).toHaveText("Running");
  await page.getByLabel("Speed").selectOption("1000×");
  await expect(playground.status).toHaveText("Ended at 2000 s with status 0");
  await expect(playground.output).toHaveText("ab");
});

test("Stop ends a wait, and keeps the timeline so far", async ({ playground, page }) => {
  await playground.run("Main() { out 97 sleep 1e20 }", { clock: "real" });
  await expect(playground.output).toHaveText("a");
  await page.keyboard.press("Escape");
  await expect(playground.status).toHaveText(/^Stopped at \d{1,3}(\.\d+)? s$/);
  await expect(page.locator("#tasks")).toContainText("sleep 1e20");
});

test("Stop does not wait for a worker that is slow, and its timeline still comes", async ({ playground, page }) => {
  await playground.prefixWorker(
    "run",
    "addEventListener('message', ({ data }) => { for (const from = Date.now(); data.stop && Date.now() < from + 3000; ); });",
  );
  await playground.run("Main() { out 97 sleep 1e20 }", { clock: "real" });
  await expect(playground.output).toHaveText("a");
  const statusAtOnce = await page.locator("#stop").evaluate((stop: HTMLElement) => {
    stop.click();
    return document.getElementById("status")?.textContent;
  });
  expect(statusAtOnce).toBe("Stopped");
  await expect(page.locator("#tasks")).toContainText("sleep 1e20");
});

test("what a run has taken cannot be changed until it is over", async ({ playground, page }) => {
  await playground.run("Main() { sleep 1e20 }", { clock: "real" });
  const taken = ["#keys", "#input", "#clock", "#max-time"].map((id) => page.locator(id));
  for (const control of taken) await expect(control).not.toBeEditable();
  await expect(page.getByLabel("Speed")).toBeEditable();
  await playground.click("Stop");
  for (const control of taken) await expect(control).toBeEditable();
});

test("too little input is a warning with the command line's note, and its end is none", async ({
  playground,
  page,
}) => {
  await playground.visit();
  await playground.choose("gcd");
  await playground.input.fill("12");
  await playground.click("Run");
  await expect(playground.status).toContainText("Too little input");
  await expect(playground.status).toHaveClass("warning");
  await expect(page.locator("#report")).toContainText("note: the input ended during this call");

  await playground.choose("cat");
  await playground.click("Run");
  await expect(playground.status).toHaveClass("good");
  await expect(page.locator("#report")).toBeHidden();
});

test("a long computation says how far it is, and what the compiler would do", async ({ playground, page }) => {
  const block = /```stopwatch.*\n([^]*?)```/.exec(readFileSync(join(ROOT, "docs/performance.md"), "utf8"))?.[1];
  await playground.run(block ?? "");
  const advice = page.locator("#advice");
  await expect(advice).toHaveText(/clock is at [1-9≈].* interprets .* skip a loop .* hundreds of times faster/);
  await playground.click("Stop");
  await expect(advice).toBeHidden();
});

test("a long wait gets no such advice", async ({ playground, page }) => {
  await playground.run("Main() { sleep 4 out 97 sleep 1e9 }", {
    clock: "real",
  });
  await expect(playground.output).toHaveText("a");
  await expect(page.locator("#advice")).toBeHidden();
});

for (const turns of [2, 20_000]) {
  test(`a fault after ${turns} turns is marked, and its place is a link`, async ({ playground, page }) => {
    const loop = `w = watch forsplits (w, ${turns}) { sleep 1 split w }`;
    await playground.run(`Main() {\n${loop}${"\n".repeat(100)}/* 😀 */ x = 1 x = 2${"\n".repeat(100)}}`);
    await expect(playground.status).toHaveText(`Failed at ${turns} s with status 70`);
    await expect(page.locator("#editor .here")).toHaveText(["x"]);
    await expect(page.locator("#editor .notes .fault")).toHaveText("error[assigned-twice]");
    await expect(page.locator("#editor .here")).toBeInViewport();

    await playground.source.press("ControlOrMeta+Home");
    await page.keyboard.insertText("// A line more.\n");
    await playground.click("program.sw:102:15");
    await page.keyboard.insertText("y");
    await expect(playground.source).toContainText("x = 1 yx = 2");
  });
}

test("a fault is reported after the output before it", async ({ playground, page }) => {
  await playground.open("Main() {\n  out 97\n  sleep 2\n  forsplits (watch, 1) {}\n}");
  await playground.click("Run");
  await expect(playground.status).toHaveText("Failed at 2 s with status 70");
  await expect(playground.output).toHaveText("a");
  await expect(page.locator("#report")).toContainText("error[deadlock]");
  await expect(page.locator("#tasks li")).toHaveText([/^4:waits for split 1/]);
});

test("a note is shown while the run that causes it goes on", async ({ playground, page }) => {
  await playground.run("Main() { println(add(4000, 2)) }", { clock: "real" });
  await expect(page.locator("#report")).toContainText("use instant");
  await expect(playground.status).toHaveText("Running");
});
