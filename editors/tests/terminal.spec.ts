// Neovim and Helix in a terminal, set up by the very blocks of docs/editors.md.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

import { test as base, expect } from "@playwright/test";

import { EDITORS, environmentIn } from "./environment";

const SOURCE = "Main() {\n  sleep 3\n  printn(7)\n}\n";

/** The first block in a language under a heading. */
function block(heading: string, language: string): string {
  const page = readFileSync(join(EDITORS, "../docs/editors.md"), "utf8");
  const found = new RegExp(`^## ${heading}$[^]*?^\`\`\`${language}\n([^]*?)^\`\`\``, "m").exec(page)?.[1];
  if (found === undefined) throw new Error(`no ${language} block under ${heading}`);
  return found;
}

/** A tmux server of its own, with a home of its own. */
class Terminal {
  readonly home = mkdtempSync(join(tmpdir(), "editor-"));
  readonly #options = { cwd: this.home, env: environmentIn(this.home), encoding: "utf8" } as const;

  tmux(...words: string[]): string {
    return execFileSync("tmux", ["-S", join(this.home, "socket"), ...words], this.#options);
  }

  write(name: string, text: string): void {
    mkdirSync(dirname(join(this.home, name)), { recursive: true });
    writeFileSync(join(this.home, name), text);
  }

  /** Follows a section's commands in a copy of the grammar's folder. */
  follow(heading: string): void {
    cpSync(join(EDITORS, "tree-sitter"), join(this.home, "editors/tree-sitter"), { recursive: true });
    execFileSync("sh", ["-ec", block("Tree-sitter", "sh") + block(heading, "sh")], this.#options);
  }

  press(...keys: string[]): void {
    this.tmux("send-keys", ...keys);
  }

  async shows(wanted: RegExp | string, withColours = false): Promise<void> {
    await expect.poll(() => this.tmux("capture-pane", withColours ? "-pe" : "-p")).toMatch(wanted);
  }
}

const test = base.extend<{ terminal: Terminal }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async terminal({}, use) {
    const terminal = new Terminal();
    terminal.write("a.sw", SOURCE);
    terminal.tmux("new-session", "-d", "-x", "150", "-y", "30", "sh");
    await use(terminal);
    terminal.tmux("kill-server");
    rmSync(terminal.home, { recursive: true, force: true, maxRetries: 20 });
  },
});

test("Neovim starts the server again, uses the grammar, and tells Sway apart", async ({ terminal }) => {
  terminal.follow("Neovim");
  terminal.write(".config/nvim/init.lua", `${block("Neovim", "lua")}vim.diagnostic.config({ virtual_text = true })\n`);
  terminal.write("b.sw", "// A contract.\ncontract;\n");
  terminal.press("nvim a.sw", "Enter");
  await terminal.shows("nothing is named `printn`");

  terminal.press(":lua print('is ' .. vim.inspect(vim.treesitter.get_captures_at_pos(0, 1, 3)[1].capture))", "Enter");
  await terminal.shows('is "keyword.operator"');

  terminal.press(":lua vim.lsp.get_clients()[1]:stop()", "Enter");
  await terminal.shows(/printn\(7\) *\n/);
  terminal.press(":edit", "Enter");
  await terminal.shows("nothing is named `printn`");

  terminal.press(":edit b.sw", "Enter", ":set filetype?", "Enter");
  await terminal.shows("filetype=sway");
});

test("Helix can keep Stopwatch to one project, and Sway elsewhere", async ({ terminal }) => {
  terminal.write(".config/helix/config.toml", '[editor.statusline]\nright = ["file-type"]\n');
  terminal.write("project/.helix/languages.toml", block("Helix", "toml"));
  terminal.press("hx a.sw; cd project; hx a.sw", "Enter");
  await terminal.shows(/NOR .* sway *\n/);
  terminal.press(":quit", "Enter");
  await terminal.shows(/NOR .* stopwatch *\n/);
});

test("Helix shows errors, colours and indents", async ({ terminal }) => {
  terminal.follow("Helix");
  terminal.write(".config/helix/languages.toml", block("Helix", "toml"));
  terminal.write(".config/helix/config.toml", 'theme = "plain"\n');
  terminal.write(".config/helix/themes/plain.toml", 'keyword = "red"\nconstant = "green"\n"ui.selection" = "blue"\n');
  terminal.press("hx a.sw", "Enter");
  await terminal.shows("\x1b[38;5;1msleep", true);
  await terminal.shows("\x1b[38;5;2m3", true);
  await terminal.shows("●");
  terminal.press("]", "d");
  await terminal.shows("nothing is named `printn`");

  terminal.press("g", "g", "o", "watch");
  await terminal.shows(/2 {4}watch/);
});
