// The packaged extension in a real VS Code: code-server, in Chromium.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { expect, type Page, test } from "@playwright/test";

import { EDITORS, environmentIn, STOPWATCH } from "./environment";

const NAME = "-a b; $(touch planted) 'c'.sw";
const SOURCE = "Main() {\n  sleep 3\n  printn(mul(6, 7))\n  out add(wait in, 1)\n}\n";

async function command(page: Page, title: string): Promise<void> {
  // Until the workbench has settled, it may take the focus from the palette.
  await expect(async () => {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${title}`, { timeout: 10_000 });
    await page
      .locator(".quick-input-list .label-name")
      .getByText(title, { exact: true })
      .first()
      .click({ timeout: 10_000 });
  }).toPass();
}

test("VS Code colours, checks, fixes, runs and draws a program", async ({ page }, info) => {
  const home = info.outputPath();
  const [project, data] = [join(home, "project"), join(home, "data")];
  for (const folder of [project, join(data, "Machine"), join(data, "User")]) mkdirSync(folder, { recursive: true });
  writeFileSync(join(project, NAME), SOURCE);
  const usePath = (path: string) =>
    writeFileSync(join(data, "Machine/settings.json"), JSON.stringify({ "stopwatch.path": path }));
  usePath(join(home, "missing"));
  const settings = {
    "workbench.startupEditor": "none",
    "terminal.integrated.gpuAcceleration": "off",
    "terminal.integrated.localEchoEnabled": "off",
    "chat.disableAIFeatures": true,
    "files.autoSave": "off",
    "git.enabled": false,
    "extensions.autoCheckUpdates": false,
  };
  writeFileSync(join(data, "User/settings.json"), JSON.stringify(settings));

  // With no gallery, it asks nothing of any other host.
  const env = { ...environmentIn(home), EXTENSIONS_GALLERY: "{}" };
  const folders = ["--user-data-dir", data, "--extensions-dir", join(home, "extensions")];
  execFileSync("code-server", [...folders, "--install-extension", join(EDITORS, "vscode/stopwatch.vsix")], { env });
  const switches = ["--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
  const flags = [...folders, ...switches, "--auth", "none", "--bind-addr", "127.0.0.1:0", project];
  const server = spawn("code-server", flags, { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(server, "exit");
  try {
    let log = "";
    server.stdout.setEncoding("utf8").on("data", (text: string) => (log += text));
    const address = /http:\/\/127\.0\.0\.1:\d+\//;
    await expect.poll(() => log).toMatch(address);
    await page.goto(address.exec(log)?.[0] ?? "");
    const file = page.getByRole("treeitem", { name: NAME });
    await file.dblclick();
    const text = page.locator(".editor-instance .view-lines");

    await test.step("without stopwatch there are colours, and advice", async () => {
      await expect(page.locator(".notifications-toasts")).toContainText("cargo install --locked --path cli");
      const colourOf = (word: string) => text.getByText(word, { exact: true }).getAttribute("class");
      await expect.poll(async () => new Set(await Promise.all(["sleep", "3", "mul"].map(colourOf))).size).toBe(3);
      await text.getByText("sleep", { exact: true }).click();
      await page.keyboard.press("Control+/");
      await expect(text).toContainText("// sleep 3");
      await page.keyboard.press("Control+/");
      await expect(text).not.toContainText("//");
    });

    await test.step("the server starts once the path is right, and mends an error", async () => {
      await expect(async () => {
        usePath(STOPWATCH);
        await expect(page.locator(".squiggly-error").first()).toBeAttached({ timeout: 20_000 });
      }).toPass();
      await expect(async () => {
        await text.getByText(/^\s*print(n|ln)?$/).click();
        await page.keyboard.press("Alt+Shift+.");
        await expect(text).not.toContainText("printn", { timeout: 5000 });
      }).toPass();
    });

    await test.step("the timeline opens, and the file is saved first", async () => {
      await command(page, "Stopwatch: Show Timeline");
      const picture = page.frameLocator("iframe.webview").frameLocator("#active-frame");
      await expect(picture.locator(".summary")).toContainText("with status 0");
    });

    await test.step("the file runs in a terminal, and no shell reads its name", async () => {
      await file.dblclick();
      await text.click();
      await command(page, "Stopwatch: Run File");
      const terminal = page.locator(".xterm-rows");
      await expect(terminal).toContainText(/42(?!\S*\.sw)\s*$/);
      await page.locator(".xterm-helper-textarea").press("Q");
      await expect(terminal).toContainText(/42\s*R/);
      expect(existsSync(join(project, "planted"))).toBe(false);
    });
  } finally {
    await page.close();
    if (server.pid !== undefined) process.kill(-server.pid, "SIGKILL");
    await closed;
  }
});
