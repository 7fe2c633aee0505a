import { expect, type Page } from "@playwright/test";

import { test } from "./site";

const RACE = `// é 😀
Main() {
  w = watch
  parallel {
    do { sleep 2 start w out 0x1F600 sleep 3 stop w split w out 98 }
    do { forsplits (w, 1) {} sleep 5 out 99 return }
    sleep 50
  }
}`;

async function expectMoment(page: Page, now: string, reading: string, output: string): Promise<void> {
  await expect(page.locator("#now")).toHaveText(now);
  await expect(page.locator("#watches .reading")).toHaveText(reading);
  await expect(page.locator("#output .xterm-rows")).toHaveText(output);
}

test.beforeEach(async ({ playground }) => {
  await playground.open(RACE);
  await playground.click("Run");
  await expect(playground.status).toHaveText("Ended at 10 s with status 0");
});

test("scrubbing shows the waits, the watches and the output so far", async ({ page }) => {
  await expectMoment(page, "10 s", "3 s", "😀bc");
  await expect(page.locator("#tasks li")).toHaveCount(0);

  await page.getByLabel("Moment").fill("350");
  await expectMoment(page, "3.5 s", "1.5 s", "😀");
  await expect(page.locator("#tasks li")).toHaveText([
    "4:parallel in Main",
    "5:sleep 31.5 s left",
    "6:waits for split 1 of w",
    "7:sleep 5046.5 s left",
  ]);
  await expect(page.locator("#editor .here.sleep")).toHaveText(["sleep 3", "sleep 50"]);
  await expect(page.locator("#editor .notes .running")).toHaveText("1.5 s");

  await page.keyboard.press("ArrowRight");
  await expectMoment(page, "5 s", "3 s", "😀b");
  await expect(page.locator("#watches .detail")).toHaveText("1 split");
  await page.keyboard.press("Home");
  await expectMoment(page, "0 s", "0 s", "");
});

test("the chart is scrubbed with the pointer, also when it is zoomed", async ({ playground, page }) => {
  const bar = page.locator(".bar.running");
  await bar.click({ position: { x: 1, y: 1 } });
  await expectMoment(page, "2 s", "0 s", "😀");
  const width = (await bar.boundingBox())?.width ?? NaN;
  await playground.click("Zoom in");
  expect((await bar.boundingBox())?.width).toBeGreaterThan(1.9 * width);
  await bar.click();
  await expect(page.locator("#now")).toHaveText(/^3\.[45]\d* s$/);
});

test("pointing at a bar lights its line, also after an edit", async ({ playground, page }) => {
  const bar = page.locator(".bar.sleep", { hasText: "sleep 5" }).first();
  await bar.hover();
  await expect(page.locator(".lit")).toContainText("sleep 5 out 99");
  await expect(page.getByRole("tooltip")).toContainText("5 s to 10 s (5 s)");
  await playground.source.press("ControlOrMeta+Home");
  await page.keyboard.insertText("// one\n// two\n");
  await page.mouse.move(0, 0);
  await bar.hover();
  await expect(page.locator(".lit")).toContainText("sleep 5 out 99");
});

test("many tasks at one line are counted, and a prelude call shows its time so far", async ({ playground, page }) => {
  await playground.write(`Main() { parallel {\n${"sleep 4 ".repeat(3)} sleep 5 sleep 6 sleep 7\nadd(5, 5)\n} }`);
  await playground.click("Run");
  await expect(page.locator(".bar.call")).toBeVisible();
  await page.getByLabel("Moment").fill("200");
  await expect(page.locator("#editor .notes > *")).toHaveText([
    "waits for its tasks",
    "2 s left ×3",
    "3 s left",
    "+2",
    "2 s so far",
  ]);
});

test("scrubbing brings a waiting task into sight", async ({ playground, page }) => {
  await playground.open(`Main() {\nsleep 1${"\n".repeat(200)}sleep 2\n}`);
  await playground.click("Run");
  for (const [moment, wait] of [
    ["800", "sleep 2"],
    ["100", "sleep 1"],
  ] as const) {
    await page.getByLabel("Moment").fill(moment);
    await expect(page.locator("#editor .here", { hasText: wait })).toBeInViewport();
  }
});

test("a long pause is folded, and times stay exact beyond it", async ({ playground, page }) => {
  await playground.write("Main() { sleep 1 sleep 1e28 sleep 0.000000001 sleep 1 }");
  await playground.click("Run");
  await expect(page.locator(".fold")).toHaveCount(1);
  await playground.click("Previous event");
  await expect(page.locator("#now")).toHaveText("10000000000000000000000000001.000000001 s");
});

for (const key of ["Control", "Meta"]) {
  test(`${key} and the wheel zoom the chart`, async ({ page }) => {
    const bar = page.locator(".bar.running");
    const width = async () => (await bar.boundingBox())?.width ?? NaN;
    const before = await width();
    await bar.hover();
    await page.keyboard.down(key);
    await page.mouse.wheel(0, -200);
    await expect.poll(width).toBeGreaterThan(1.9 * before);
  });
}

test("the end of a timeline that is cut short is not the end of the run", async ({ playground, page }) => {
  await playground.run("Main() { out 97 w = watch forsplits (w, 20000) { sleep 1 split w } out 98 }");
  const now = page.locator("#now");
  await expect(now).toHaveText("20000 s");
  await expect(playground.output).toHaveText("ab");

  const cut = /ends at (\d+ s)/.exec((await page.locator("#caption").textContent()) ?? "")?.[1] ?? "";
  await page.getByLabel("Moment").press("Home");
  await expect(now).toHaveText("0 s");
  await page.keyboard.press("End");
  await expect(now).toHaveText(cut);
  await expect(playground.output).toHaveText("a");

  await playground.click("Show the run’s end");
  await expect(now).toHaveText("20000 s");
  await expect(playground.output).toHaveText("ab");
  await playground.click("Previous event");
  await expect(now).toHaveText(cut);
  await playground.click("Next event");
  await expect(now).toHaveText("20000 s");
});
