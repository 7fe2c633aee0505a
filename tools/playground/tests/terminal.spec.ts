// The output as a terminal, and the keys that it takes.

import { expect } from "@playwright/test";

import { outs, PHONE, type Playground, test } from "./site";

const CSI = "\x1b[";
const KEY_CODES = "Main() { repeat { print(wait in) out 32 } }";
const COUNT_ON_KEYS = "Main() { times(100, (row) { println(row) }) repeat { println(wait in) } }";

async function startKeys(playground: Playground, source: string): Promise<void> {
  await playground.run(source, { keys: "live" });
  await expect(playground.status).toHaveText("Waiting for a key");
}

const clipboardOf = ({ page }: Playground) => page.evaluate(() => navigator.clipboard.readText());

test("escapes, CR, Backspace and the bell are obeyed", async ({ playground, page }) => {
  await page.addInitScript(() => {
    Element.prototype.animate = function (this: HTMLElement) {
      this.dataset.flashed = "yes";
      return new Animation();
    };
  });
  await playground.run(
    `Main() { ${outs(`gone${CSI}2J${CSI}Hxb\ray\bz\x07\n${CSI}31mred${CSI}m${CSI}3;3H🐢!${CSI}5G?`)} }`,
  );
  await expect(playground.output).toHaveJSProperty("textContent", "az\nred\n  🐢?");
  await expect(playground.rows.nth(1).locator(".xterm-fg-1")).toHaveText("red");
  await expect(page.locator("#output")).toHaveAttribute("data-flashed");
});

test("scrubbing shows each screen as it was, and the next run gets a fresh one", async ({ playground, page }) => {
  const frames = [`${CSI}?1049hone`, `${CSI}2J${CSI}2;1Htwo`, `${CSI}2;2H${CSI}K${CSI}31m\x1b]0;half`];
  await playground.run(`Main() { ${frames.map(outs).join(" sleep 1 ")} }`);
  await expect(playground.output).toHaveText("t");
  for (const [key, first, second] of [
    ["ArrowLeft", "", "two"],
    ["ArrowLeft", "one", ""],
    ["End", "", "t"],
  ] as const) {
    await page.getByLabel("Moment").press(key);
    await expect(playground.rows.nth(0)).toHaveText(first);
    await expect(playground.rows.nth(1)).toHaveText(second);
  }
  await playground.expectToRunAgain();
  await expect(page.locator(".xterm-fg-1")).toHaveCount(0);
});

test("keys arrive with a terminal's codes, until the input is ended", async ({ playground, page }) => {
  await startKeys(playground, KEY_CODES);
  for (const key of ["a", "Shift+A", "Enter", "Backspace", "ArrowUp", "Escape"]) await page.keyboard.press(key);
  await page.keyboard.insertText("😀");
  await page.keyboard.press("Control+d");
  await expect(playground.status).toContainText("Out of keys");
  await expect(playground.output).toHaveText("97 65 10 127 27 91 65 27 128512 1114112");
});

test("Ctrl+C stops a program that takes keys, and Tab leaves it", async ({ playground, page }) => {
  await startKeys(playground, KEY_CODES);
  await page.keyboard.press("Tab");
  await expect(page.getByRole("button", { name: "End input" })).toBeFocused();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("a");
  await expect(playground.output).toHaveText("97");
  await page.keyboard.press("Control+c");
  await expect(playground.status).toContainText("Stopped at");
});

test("the key that ends a composition goes no further, in Safari's order too", async ({
  playground,
  page,
  context,
}) => {
  await startKeys(playground, KEY_CODES);
  const browser = await context.newCDPSession(page);
  // Safari ends the composition first, and then sends the key with the code 229.
  const send = (key: string) =>
    browser.send("Input.dispatchKeyEvent", { type: "rawKeyDown", key, windowsVirtualKeyCode: 229 });
  await browser.send("Input.imeSetComposition", { text: "ね", selectionStart: 1, selectionEnd: 1 });
  await browser.send("Input.insertText", { text: "猫" });
  await send("Enter");
  await send("Escape");
  await expect(playground.output).toHaveText("29483");
  await page.keyboard.press("a");
  await expect(playground.output).toHaveText("29483 97");
});

test("the output can be scrolled back during a run, and stays there", async ({ playground, page }) => {
  await playground.run("Main() { times(100, (row) { out 46 out 10 }) repeat { sleep 50 out 35 out 10 } }", {
    clock: "real",
    speed: 1000,
  });
  await expect(playground.output).toContainText("#");
  await page.locator("#output").click();
  await page.keyboard.press("Home");
  await expect(playground.output).not.toContainText("#");
  const now = await page.locator("#now").textContent();
  await expect
    .poll(async () => parseFloat((await page.locator("#now").textContent()) ?? ""))
    .toBeGreaterThan(parseFloat(now ?? "") + 500);
  await expect(playground.rows.last()).toHaveText(".");
  await page.keyboard.press("End");
  await expect(playground.output).toContainText("#");
});

test("the wheel scrolls back while a program takes keys", async ({ playground, page }) => {
  await startKeys(playground, COUNT_ON_KEYS);
  await expect(playground.rows.first()).toHaveText("77");
  await page.locator("#output").hover();
  await page.mouse.wheel(0, -300);
  await expect(playground.rows.first()).not.toHaveText("77");
});

test("output is copied whole or by selection, and keys are pasted", async ({ playground, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await playground.run("Main() { times(12000, (row) { out 9 println(row) }) }");
  await expect(playground.output).toContainText("11999");
  await playground.click("Copy the output");
  await expect
    .poll(() => clipboardOf(playground))
    .toBe(Array.from({ length: 12_000 }, (_, row) => `\t${row}\n`).join(""));

  await startKeys(playground, `Main() { ${outs(`${CSI}1mhi you\n`)} repeat { print(wait in) out 32 } }`);
  await expect(playground.output).toHaveText("hi you");
  await playground.click("Copy the output");
  await expect.poll(() => clipboardOf(playground)).toBe("hi you");
  await page.locator(".xterm-screen").dblclick({ position: { x: 4, y: 4 } });
  await page.keyboard.press("Control+c");
  await expect.poll(() => clipboardOf(playground)).toBe("hi");
  await page.keyboard.press("Control+v");
  await expect(playground.output).toHaveText("hi you 104 105");
});

test("no escape reaches the title, the clipboard or a link", async ({ playground, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const commands = ["0;title", "2;title", "52;c;eA==", "10;#f00", `8;;${playground.address}`];
  await playground.open(
    `Main() { ${outs(commands.map((command) => `\x1b]${command}\x07`).join(""))} ${outs("link")} }`,
  );
  await page.evaluate(() => navigator.clipboard.writeText("mine"));
  let questions = 0;
  page.on("dialog", (dialog) => (questions++, void dialog.dismiss()));
  await playground.click("Run");
  await expect(playground.rows.first()).toHaveText("link");
  await page.locator(".xterm-screen").click({ position: { x: 10, y: 5 }, delay: 100 });
  await expect(page.locator(".xterm-rows [class*=underline], .xterm-cursor-pointer")).toHaveCount(0);
  await expect(page.locator(".xterm-rows")).not.toHaveCSS("color", "rgb(255, 0, 0)");
  expect([await page.title(), await clipboardOf(playground), questions]).toEqual(["Stopwatch playground", "mine", 0]);
});

test("the output shows twelve rows, grows to 24, and can be enlarged", async ({ playground, page }) => {
  await playground.run("Main() { out 97 }");
  await expect(playground.rows.nth(11)).toBeInViewport({ ratio: 0.99 });
  await playground.run("Main() { times(30, (row) { println(row) }) }");
  await expect(playground.rows.first()).toHaveText("7");
  await expect(playground.rows.nth(23)).toBeInViewport({ ratio: 0.99 });
  await playground.click("Enlarge the output");
  await expect(playground.rows.first()).toHaveText("0");
  await expect(page.getByRole("button", { name: "Play" })).toBeInViewport();
});

// Each would hold the page for minutes if it were drawn in one go, or without its limit.
for (const [name, statements] of Object.entries({
  "a spinner": "out 13 out 124 sleep 0.1 out 13 out 45 sleep 0.1",
  bells: outs("\x07"),
  accents: outs("\u0301"),
  resets: outs("\x1bc"),
  "long scrolls": outs(`${CSI}999S`),
  "endless counts": outs(Array.from("STLMIZb", (final) => `a${CSI}2000000000${final}`).join("")),
  questions: outs(`${CSI}6n`),
})) {
  test(`a flood of ${name} leaves the page working, and Stop ends it`, async ({ playground, page }) => {
    await startKeys(
      playground,
      `Main() { w = watch forsplits (w, 5000) { ${statements} split w } repeat { wait in } }`,
    );
    await playground.click("Stop");
    await expect(playground.status).toContainText("Stopped at");
    await expect(page.locator("#stop")).toBeDisabled();
    await playground.run(`Main() { repeat { ${statements} } }`);
    await expect(page.locator("#report")).toContainText("1,000,000 characters");
    await page.keyboard.press("Escape");
    await expect(page.locator("#stop")).toBeDisabled();
    await playground.expectToRunAgain();
  });
}

test("Stop drops what a terminal would need minutes for, and says so", async ({ playground, page }) => {
  await playground.run(`Main() { w = watch forsplits (w, 1e5) { ${outs(`${CSI}999S`)} split w } }`);
  await expect(playground.status).toContainText("Ended");
  await playground.click("Stop");
  await expect(playground.notices).toContainText("only a part of the output");
  await expect(page.locator("#stop")).toBeDisabled();
  await playground.expectToRunAgain();
  await expect(playground.notices).toBeEmpty();
});

test.describe("on a phone", () => {
  test.use(PHONE);

  test("buttons send the arrows, in sight of all the rows and of Stop", async ({ playground, page }) => {
    await startKeys(playground, KEY_CODES);
    for (const part of [
      playground.rows.first(),
      playground.rows.nth(23),
      page.locator("#stop"),
      page.locator("#pad"),
    ]) {
      await expect(part).toBeInViewport({ ratio: 0.99 });
    }
    for (const name of ["Up arrow", "Down arrow", "Right arrow", "Left arrow", "Space", "Enter", "End input"]) {
      await page.getByRole("button", { name }).tap();
    }
    await expect(playground.output).toHaveText("27 91 65 27 91 66 27 91 67 27 91 68 32 10 1114112");
  });

  test("a finger scrolls the output back", async ({ playground, page, context }) => {
    await startKeys(playground, COUNT_ON_KEYS);
    await expect(playground.rows.first()).toHaveText("77");
    const top = (await page.locator("#output").boundingBox())?.y ?? NaN;
    const browser = await context.newCDPSession(page);
    for (const [type, down] of [
      ["touchStart", 20],
      ["touchMove", 100],
      ["touchMove", 200],
    ] as const) {
      await browser.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x: 200, y: top + down }] });
    }
    await expect(playground.rows.first()).toHaveText(/^6[3-6]$/);
  });
});
