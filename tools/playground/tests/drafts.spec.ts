// Nothing is lost: drafts, tabs, full storage and files.

import { readFileSync } from "node:fs";

import { expect, type Locator, type Page } from "@playwright/test";

import { type Playground, test } from "./site";

const draftsOf = ({ menu }: Playground) => menu.locator("optgroup[label='Your drafts'] option");

function rowOf(page: Page, text: string): Locator {
  return page.getByRole("dialog").getByRole("listitem").filter({ hasText: text });
}

async function fillStorage(page: Page): Promise<void> {
  await page.evaluate(() => {
    for (let size = 1 << 22, index = 0; size > 0;) {
      try {
        localStorage.setItem(`${index++}`, "x".repeat(size));
      } catch {
        size >>= 1;
      }
    }
  });
}

/** One tab's writes take a moment to reach another. */
async function expectStored({ page }: Playground, text: string): Promise<void> {
  await expect.poll(() => page.evaluate(() => JSON.stringify(Object.values(localStorage)))).toContain(text);
}

test.describe("two tabs of one draft", () => {
  let second: Playground;

  test.beforeEach(async ({ playground }) => {
    await playground.visit();
    await playground.write("Main() {} //");
    second = await playground.newTab();
    await expect(second.source).toHaveText("Main() {} //");
  });

  test("keep a line each, and come back to their own", async ({ playground }) => {
    await playground.type(" one");
    await expectStored(second, "// one");
    await second.type(" two");
    await expect(second.notices).toContainText("kept as “divide 2”");
    await expectStored(playground, "// two");
    for (const [tab, source] of [
      [playground, "Main() {} // one"],
      [second, "Main() {} // two"],
    ] as const) {
      await tab.page.reload();
      await expect(tab.source).toHaveText(source);
      await expect(draftsOf(tab)).toHaveCount(2);
    }
  });

  test("lose nothing to a change of Clock in the stale one", async ({ playground }) => {
    await playground.type(" one");
    await expectStored(second, "// one");
    await second.page.getByLabel("Clock").selectOption("Real");
    await expectStored(playground, "real");
    await playground.page.reload();
    await expect(playground.source).toHaveText("Main() {} // one");
    await expect(playground.page.getByLabel("Clock")).toHaveValue("virtual");
    await second.page.reload();
    await expect(second.page.getByLabel("Clock")).toHaveValue("real");
  });

  test("keep the first one's work when the second writes over it", async ({ playground }) => {
    await second.write("Main() { return 2 }");
    await expectStored(playground, "return 2");
    await playground.page.reload();
    await expect(playground.source).toHaveText("Main() {} //");
    await expect(draftsOf(playground)).toHaveCount(2);
  });

  test("share a new name, and go on after a deletion", async ({ playground }) => {
    await second.click("Drafts");
    await second.page.getByLabel("Name").fill("mine");
    await expect(draftsOf(playground)).toHaveText(["mine (draft)"]);
    await playground.type(" one");
    await expect(draftsOf(playground)).toHaveText(["mine (draft)"]);
    await expect(rowOf(second.page, "// one")).toBeVisible();
    await second.click("Delete");
    await expect(draftsOf(playground)).toHaveCount(0);
    await playground.type(" more");
    await expectStored(second, "// one more");
  });
});

test("no number of drafts deletes one", async ({ playground, page }) => {
  await playground.visit();
  await playground.choose("New program");
  await playground.write("Main() { return 42 }");
  for (let count = 2; count <= 23; count++) {
    await playground.choose("example:cat");
    await playground.type(" ");
    await expect(draftsOf(playground)).toHaveCount(count);
  }
  await page.reload();
  await playground.click("Drafts");
  await rowOf(page, "return 42").getByRole("button", { name: "Open" }).click();
  await expect(playground.source).toHaveText("Main() { return 42 }");
});

test("an unchanged example comes back after a reload, with its clock and its input", async ({ playground, page }) => {
  await playground.visit();
  await playground.write("Main() {}");
  await playground.choose("gcd");
  await page.getByLabel("Clock").selectOption("Real");
  await page.reload();
  await expect(playground.menu).toHaveValue("example:gcd");
  await expect(page.getByLabel("Clock")).toHaveValue("real");

  await playground.input.clear();
  await playground.input.pressSequentially("12 18");
  await page.reload();
  await expect(playground.source).toContainText("Euclid");
  await expect(playground.input).toHaveValue("12 18");
});

test("drafts are named, told apart, deleted and brought back", async ({ playground, page }) => {
  await playground.visit();
  for (const status of [1, 2]) {
    await playground.choose("New program");
    await playground.write(`Main() { return ${status} }`);
  }
  await expect(draftsOf(playground)).toHaveText([/^untitled 2 \(/, /^untitled \(/]);
  await playground.click("Drafts");
  await rowOf(page, "return 1").getByLabel("Name").press("ControlOrMeta+a");
  await page.keyboard.type("<b>first");
  for (const source of ["return 1", "return 2"]) await rowOf(page, source).getByText("Delete").click();
  await expect(draftsOf(playground)).toHaveCount(0);
  await rowOf(page, "“<b>first” is deleted").getByText("Undo").click();

  await page.goto("about:blank");
  const other = await playground.newTab();
  await expect(draftsOf(other)).toHaveText(["<b>first (draft)"]);
  await expect(other.source).toHaveText("Main() { return 1 }");
});

test("a draft that is deleted while it is open stays deleted after a reload", async ({ playground, page }) => {
  await playground.visit();
  await playground.write("Main() {}");
  await playground.click("Drafts");
  await playground.click("Delete");
  await page.reload();
  await expect(playground.menu.locator(":checked")).toHaveText("divide (deleted)");
  await expect(draftsOf(playground)).toHaveCount(0);
});

test("with full storage the warning stays, and the work with it, until there is room", async ({ playground, page }) => {
  await playground.visit();
  await playground.write(`Main() {} // ${"room ".repeat(200)}`);
  await fillStorage(page);
  await playground.choose("New program");
  await playground.write("Main() { return 1 }");
  await expect(playground.notices).toContainText("will not store “untitled”");
  await playground.choose("cat");
  await expect(playground.notices).toContainText("will not store “untitled”");
  await playground.write("Main() { return 2 }");
  await expect(playground.notices).toContainText("will not store “untitled” and “cat”");

  const asked = page.waitForEvent("dialog");
  await page.close({ runBeforeUnload: true });
  await (await asked).dismiss();

  await playground.click("Show drafts");
  await expect(rowOf(page, "return 1")).toContainText("not stored");
  await rowOf(page, "room room").getByText("Delete").click();
  await expect(playground.notices).toBeEmpty();
  await expect(rowOf(page, "not stored")).toHaveCount(0);
  await expectStored(playground, "return 1");
  await expectStored(playground, "return 2");
});

test("the open program outlasts a reload even with full storage", async ({ playground, page }) => {
  await playground.visit();
  await fillStorage(page);
  await playground.write("Main() { return 1 }");
  page.on("dialog", (dialog) => void dialog.accept());
  await page.reload();
  await expect(playground.source).toHaveText("Main() { return 1 }");
  await expect(playground.notices).toContainText("will not store");
});

test("storage that is damaged or switched off is survived", async ({ playground, page }) => {
  await page.addInitScript(() => {
    localStorage.setItem("stopwatch.draft.a", "{");
    localStorage.setItem("stopwatch.draft.b", "null");
    sessionStorage.setItem("stopwatch.program", '{"name": 1}');
    sessionStorage.setItem("stopwatch.guide", '{"page": "tutorial", "bookmarks": {"tutorial": null}}');
  });
  await playground.visit();
  await expect(page.locator("#chapter")).toBeVisible();
  await page.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, {
        get() {
          throw new DOMException("denied", "SecurityError");
        },
      });
    }
  });
  await playground.visit();
  await playground.expectToRunAgain();
  await expect(playground.notices).toContainText("will not store");
});

test("a draft of the last release opens whole, and is changed in place", async ({ playground, page }) => {
  const stored =
    '{"name":"gcd","savedAt":1790000000000,"program":{"source":"Main() {} // é","keys":"script","input":"1 97",' +
    '"clock":"real","speed":5,"maxTime":"9"}}';
  await page.addInitScript((json) => localStorage.setItem("stopwatch.draft.k3x9", json), stored);
  await page.goto(playground.address);
  await expect(playground.source).toHaveText("Main() {} // é");
  const values = { programs: "draft:k3x9", keys: "script", input: "1 97", clock: "real", speed: "5", "max-time": "9" };
  await playground.type("!");
  for (const [id, value] of Object.entries(values)) await expect(page.locator(`#${id}`)).toHaveValue(value);
});

test.describe("files", () => {
  const TEXT = '// input: "é😀"\nMain() { repeat { out wait in } }\n';
  const utf16 = Buffer.from(`\uFEFF${TEXT}`, "utf16le");
  const file = (name: string, buffer: Buffer) => ({ name, mimeType: "", buffer });

  async function openFile({ page }: Playground, name: string, bytes: Buffer): Promise<void> {
    const chooser = page.waitForEvent("filechooser");
    await page.getByRole("button", { name: "Open" }).click();
    await (await chooser).setFiles(file(name, bytes));
  }

  test("one opens as a new draft in each encoding, and is saved again", async ({ playground, page }) => {
    await playground.visit();
    for (const [name, bytes] of Object.entries({
      plain: Buffer.from(TEXT),
      notepad: Buffer.from(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`),
      "old mac": Buffer.from(TEXT.replaceAll("\n", "\r")),
      little: utf16,
      big: Buffer.from(utf16).swap16(),
    })) {
      await openFile(playground, `${name}.sw`, bytes);
      await expect(draftsOf(playground).first()).toHaveText(`${name} (draft)`);
      await playground.click("Run");
      await expect(playground.output).toHaveText("é😀");
      const download = page.waitForEvent("download");
      await playground.click("Save");
      expect((await download).suggestedFilename()).toBe(`${name}.sw`);
      expect(readFileSync(await (await download).path(), "utf8")).toBe(TEXT);
    }
    await expect(playground.notices).toBeEmpty();
  });

  test("one that is dropped on the editor leaves the open program as it is", async ({ playground, page }) => {
    await playground.visit();
    await playground.write("Main() { return 1 }");
    const dataTransfer = await page.evaluateHandle(() => {
      const transfer = new DataTransfer();
      transfer.items.add(new File(["Main() { return 2 }"], "dropped.sw"));
      return transfer;
    });
    await playground.source.dispatchEvent("drop", { dataTransfer });
    await expect(playground.source).toHaveText("Main() { return 2 }");
    await playground.menu.selectOption({ index: 2 });
    await expect(playground.source).toHaveText("Main() { return 1 }");
  });

  test("one that is odd, no text or too large gets a message", async ({ playground }) => {
    await playground.visit();
    await openFile(playground, "latin.sw", Buffer.from("// input: café\nMain() {}", "latin1"));
    await expect(playground.source).toContainText("café");
    await expect(playground.notices).toContainText("neither UTF-8 nor UTF-16");
    await openFile(playground, "picture.png", Buffer.from([0x89, 0x50, 0, 0]));
    await expect(playground.notices).toContainText("“picture.png” could not be opened. It is not text.");
    await openFile(playground, "huge.sw", Buffer.alloc((16 << 20) + 1, " "));
    await expect(playground.notices).toContainText("at most 16 MiB");
    await expect(draftsOf(playground)).toHaveText(["latin (draft)"]);
  });
});
