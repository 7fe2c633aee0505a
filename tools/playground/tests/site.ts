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

/** The statements that write a text. */
export function outs(text: string): string {
  return Array.from(text, (character) => `out ${character.codePointAt(0) ?? 0}`).join(" ");
}

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

export class Playground {
  readonly source: Locator;
  /** As a screen reader has it. */
  readonly output: Locator;
  /** As it is drawn. */
  readonly rows: Locator;
  readonly notices: Locator;
  readonly menu: Locator;
  readonly input: Locator;
  readonly status: Locator;

  constructor(
    readonly page: Page,
    readonly address: string,
  ) {
    this.source = page.getByRole("textbox", { name: "Source" });
    this.output = page.getByRole("log", { name: "Output" });
    this.rows = page.locator("#output .xterm-rows > div");
    this.notices = page.locator("#notices");
    this.menu = page.getByLabel("Examples and drafts");
    this.input = page.getByRole("textbox", { name: "Input text" });
    this.status = page.locator("#status");
  }

  /** As a newcomer, until the first example has run. */
  async visit(): Promise<void> {
    await this.page.goto(this.address);
    await expect(this.status).toContainText("Ended");
  }

  /** Another tab of the same browser, at the plain address. */
  async newTab(): Promise<Playground> {
    const other = new Playground(await this.page.context().newPage(), this.address);
    await other.page.goto(this.address);
    await expect(other.source).not.toBeEmpty();
    return other;
  }

  async run(source: string, settings: Partial<Program> = {}): Promise<void> {
    await this.open(source, settings);
    await this.click("Run");
  }

  /** Key by key, at the end of the source. */
  async type(text: string): Promise<void> {
    await this.source.press("ControlOrMeta+End");
    await this.page.keyboard.type(text);
  }

  /** Through a link, in a page that is loaded anew. */
  async open(source: string, settings: Partial<Program> = {}): Promise<void> {
    await this.page.goto("about:blank");
    await this.page.goto(this.address + fragmentOf(JSON.stringify({ source, ...settings })));
    await expect(this.menu).toHaveValue("open");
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
    await this.menu.selectOption(example);
  }

  /** Puts code before a worker's script, to give the real module an accident. */
  async prefixWorker(worker: "run" | "analysis", code: string): Promise<void> {
    await this.page.context().route(`**/${worker}-worker*`, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: code + (await response.text()) });
    });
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
    context.on("weberror", (error) => faults.push(String(error.error().stack)));
    context.on("console", (message) => {
      if (/Content Security Policy|CodeMirror/.test(message.text())) faults.push(message.text());
    });
    context.on("request", (request) => {
      if (!request.url().startsWith(address)) faults.push(`a request for ${request.url()}`);
    });
    await use(new Playground(page, address));
    expect(faults).toEqual([]);
  },
});
