// The built site on a plain file server, and the ways in which the tests use its page.

import { readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";

import { test as base, expect, type Locator, type Page } from "@playwright/test";

import type { Program } from "../src/program/program";

export const ROOT = join(import.meta.dirname, "../../..");
const DIST = join(import.meta.dirname, "../dist");

const PATH = "/some/where/";
/** It does not know WebAssembly's type, and sends no other headers. */
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export function compressedBytes(): number {
  const files = readdirSync(DIST, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const sizes = files.map(({ parentPath, name }) => gzipSync(readFileSync(join(parentPath, name))).length);
  return sizes.reduce((sum, size) => sum + size);
}

export function fragmentOf(json: string): string {
  return `#v1=${deflateSync(json).toString("base64url")}`;
}

export class Playground {
  readonly source: Locator;
  readonly output: Locator;
  readonly input: Locator;
  readonly status: Locator;

  constructor(
    readonly page: Page,
    readonly address: string,
  ) {
    this.source = page.getByRole("textbox", { name: "Source" });
    this.output = page.getByRole("textbox", { name: "Output" });
    this.input = page.getByRole("textbox", { name: "Input text" });
    this.status = page.locator("#status");
  }

  /** As a newcomer, until the first example has run. */
  async visit(): Promise<void> {
    await this.page.goto(this.address);
    await expect(this.status).toContainText("Ended");
  }

  /** Through a link, in a page that is loaded anew. */
  async open(source: string, settings: Partial<Program> = {}): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(this.address + fragmentOf(JSON.stringify({ source, ...settings })));
    await expect(this.page.locator("#programs")).toHaveValue("open");
  }

  async write(source: string): Promise<void> {
    await this.source.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(source);
    await expect(this.source).toHaveText(source.replaceAll("\n", ""));
  }

  async click(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  async choose(example: string): Promise<void> {
    await this.page.getByLabel("Examples and drafts").selectOption(example);
  }

  async expectToRunAgain(): Promise<void> {
    await this.write("Main() { out 79 out 75 return 7 }");
    await this.click("Run");
    await expect(this.status).toHaveText("Ended at 0 s with status 7");
    await expect(this.output).toHaveText("OK");
  }
}

export const test = base.extend<{ playground: Playground }, { address: string }>({
  address: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const server = createServer(({ url = "" }, response) => {
        const name = url.slice(PATH.length) || "index.html";
        readFile(join(DIST, url.startsWith(PATH) ? name : "missing")).then(
          (bytes) => response.writeHead(200, { "content-type": TYPES[extname(name)] ?? "text/plain" }).end(bytes),
          () => response.writeHead(404).end(),
        );
      });
      await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
      await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}${PATH}`);
      server.close();
      server.closeAllConnections();
    },
    { scope: "worker" },
  ],

  // Every test also shows that the page throws nothing, and asks for nothing beyond its own folder.
  async playground({ page, context, address }, use) {
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("console", (message) => {
      if (/Content Security Policy|CodeMirror/.test(message.text())) faults.push(message.text());
    });
    context.on("request", (request) => {
      if (!request.url().startsWith(address)) faults.push(`a request for ${request.url()}`);
    });
    await use(new Playground(page, address));
    expect(faults).toEqual([]);
  },
});
