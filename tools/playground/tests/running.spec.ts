import { expect } from "@playwright/test";

import { test } from "./site";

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
  await expect(page.locator("#report")).toContainText("cannot be `soon`");
});

test("live keys arrive one by one, until the input is ended", async ({ playground, page }) => {
  await playground.open("Main() { repeat { println(wait in) } }", { keys: "live" });
  await playground.click("Run");
  await expect(playground.status).toHaveText("Waiting for a key");
  await page.keyboard.press("a");
  await expect(playground.output).toHaveText("97");
  await page.keyboard.press("Enter");
  await page.keyboard.insertText("😀");
  await page.keyboard.press("Control+d");
  await expect(playground.status).toContainText("Out of keys");
  await expect(playground.output.locator(".cm-line")).toHaveText(["97", "10", "128512", "1114112", ""]);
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
  const seconds = /GO([\d.]+) s/.exec((await playground.output.textContent()) ?? "")?.[1];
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
  await page.clock.install();
  await playground.open("Main() { out 97 sleep 1e20 }", { clock: "real" });
  await playground.click("Run");
  await expect(playground.output).toHaveText("a");
  // The page's own timers stand still, so however slow the machine is, the worker is not given up on.
  await page.clock.pauseAt(Date.now() + 3_600_000);
  await playground.click("Stop");
  await expect(playground.status).toHaveText(/^Stopped at \d{1,3}(\.\d+)? s$/);
  await expect(page.locator("#tasks")).toContainText("sleep 1e20");
});

test("the output can be enlarged to show a whole picture", async ({ playground, page }) => {
  await playground.open("Main() { times(20, (row) { println(row) }) }");
  await playground.click("Run");
  await expect(playground.output).toContainText("19");
  const top = playground.output.locator(".cm-line").first();
  await expect(top).not.toBeInViewport();
  await playground.click("Enlarge the output");
  await expect(top).toBeInViewport();
  await expect(page.getByRole("button", { name: "Play" })).toBeInViewport();
});

test("a fault is reported after the output before it", async ({ playground, page }) => {
  await playground.open("Main() {\n  out 97\n  sleep 2\n  forsplits (watch, 1) {}\n}");
  await playground.click("Run");
  await expect(playground.status).toHaveText("Failed at 2 s with status 70");
  await expect(playground.output).toHaveText("a");
  await expect(page.locator("#report")).toContainText("error[deadlock]");
  await expect(page.locator("#tasks li")).toHaveText([/^4:waits for split 1/]);
});
