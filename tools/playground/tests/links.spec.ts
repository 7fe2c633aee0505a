// Links.

import { randomBytes } from "node:crypto";

import { expect } from "@playwright/test";

import { fragmentOf, test } from "./site";

test("a link holds the program and its input, and does not run it", async ({ playground, page, browser }) => {
  await playground.open("Main() { out wait in } // 😀");
  await playground.input.fill("é");
  await page.getByLabel("Clock").selectOption("Real");
  await playground.click("Share");
  const field = page.getByRole("textbox", { name: "Link" });
  await expect(field).toHaveValue(/#v1=[\w-]+$/);

  const other = await browser.newPage();
  await other.goto(await field.inputValue());
  await expect(other.locator("#editor .token-comment")).toHaveText("// 😀");
  await expect(other.getByLabel("Clock")).toHaveValue("real");
  await expect(other.locator("#status")).toHaveText("Not run yet");
  await other.getByRole("button", { name: "Run", exact: true }).click();
  await expect(other.getByRole("log", { name: "Output" })).toHaveText("é");
  await other.close();
});

test("a draft survives a reload, a link, and changes to the link's program", async ({ playground, page }) => {
  await playground.visit();
  await playground.write("Main() { return 1 }");
  await playground.input.fill("mine");
  await page.reload();
  await expect(playground.source).toHaveText("Main() { return 1 }");
  await expect(playground.input).toHaveValue("mine");
  await expect(playground.status).toHaveText("Not run yet");

  // The address changes, and the page is not loaded again.
  await page.goto(playground.address + fragmentOf('{"source": "Main() { return 2 }"}'));
  await expect(playground.source).toHaveText("Main() { return 2 }");
  await playground.write("Main() { return 3 }");
  await expect(page).toHaveURL(playground.address);
  await page.reload();
  await expect(playground.source).toHaveText("Main() { return 3 }");
  const first = await page.locator("option", { hasText: "divide (draft" }).getAttribute("value");
  await playground.choose(first ?? "");
  await expect(playground.source).toHaveText("Main() { return 1 }");
});

test("a link that cannot be read gets a message, and the draft is shown", async ({ playground, page }) => {
  await playground.visit();
  await playground.write("Main() { return 1 }");
  const good = fragmentOf(JSON.stringify({ source: "Main() { out 1 out 2 out 3 }" }));
  const links: [string, string][] = [
    [good.slice(0, -6), "damaged"],
    [`${good.slice(0, 20)}${good[20] === "A" ? "B" : "A"}${good.slice(21)}`, "damaged"],
    ["#v1=%%%", "damaged"],
    [fragmentOf('{"source": 1}'), "damaged"],
    [fragmentOf('{"source": "", "speed": -1}'), "damaged"],
    [good.replace("v1", "v2"), "format 2"],
    [fragmentOf(JSON.stringify({ source: " ".repeat(20_000_000) })), "more than the playground opens"],
    [`#v1=${"A".repeat(200_000)}`, "more than the playground opens"],
  ];
  for (const [fragment, message] of links) {
    await page.goto("about:blank");
    await page.goto(playground.address + fragment);
    await expect(playground.notices).toContainText(message);
    await expect(playground.source).toHaveText("Main() { return 1 }");
  }
});

test("a link of the last release opens whole", async ({ playground, page }) => {
  await page.goto(
    playground.address +
      "#v1=eJyrVirOLy1KTlWyUvJNzMzT0FSoVsgvLVEoT8wsUcjMU6hV0NdXOLxS4cP8GQ1KOkrZqZXFQKXFyUWZBSVAfmZeQWkJUMBQz1TB0hwokJyTn5wNFChKTcwBcosLUlNTlKwMDXSUchMrQjJzQRaZKNUCAC9GJaE",
  );
  await expect(playground.source).toHaveText("Main() { out wait in } // é 😀");
  await expect(playground.input).toHaveValue("1.5 97");
  for (const [id, value] of Object.entries({ keys: "script", clock: "real", speed: "10", "max-time": "4" })) {
    await expect(page.locator(`#${id}`)).toHaveValue(value);
  }
});

test("the notice of a bad link, or of too large a program, goes with its cause", async ({ playground, page }) => {
  await page.goto(`${playground.address}#v1=%%%`);
  await expect(playground.notices).toContainText("damaged");
  await playground.input.fill(randomBytes(90_000).toString("base64"));
  await expect(playground.notices).toBeEmpty();
  await playground.click("Share");
  await expect(playground.notices).toContainText("too large for a link");
  await playground.input.fill("");
  await expect(playground.notices).toBeEmpty();
});
