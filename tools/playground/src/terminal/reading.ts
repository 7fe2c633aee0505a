// The terminal as plain text, for a screen reader and for the clipboard. xterm.js has a mode for screen readers, but it
// reads out each replay, keeps a flood whole in the page, and drops keys that come from a picker or from dictation.

import type { Terminal } from "@xterm/xterm";

import { find } from "../dom";

/** More would take long to lay out. Scrolling the terminal reaches the earlier ones. */
const [MOST_ROWS_READ, MOST_UNITS_READ] = [1000, 30_000];
const DELAY_MS = 200;

/** The lines in some rows, with those joined again that the terminal has wrapped. */
export function textOf({ buffer: { active } }: Terminal, from = 0, to = active.length): string {
  let text = "";
  for (let row = Math.max(0, from); row < to; row++) {
    text += active.getLine(row)?.translateToString(true) ?? "";
    if (!active.getLine(row + 1)?.isWrapped) text += "\n";
  }
  return text.trimEnd();
}

/** An unseen copy of what the terminal shows. What a run adds to it is announced, and what it redraws is not. */
export class Transcript {
  readonly #log = find("transcript", HTMLElement);
  readonly #terminal: Terminal;
  #isDue = false;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
  }

  refresh(isNews: boolean): void {
    if (this.#isDue) return;
    this.#isDue = true;
    setTimeout(() => {
      this.#isDue = false;
      const bottom = this.#terminal.buffer.active.viewportY + this.#terminal.rows;
      const old = this.#log.textContent;
      const text = textOf(this.#terminal, bottom - MOST_ROWS_READ, bottom).slice(-MOST_UNITS_READ);
      if (text === old) return;
      const hasGrown = text.startsWith(old);
      this.#log.ariaLive = hasGrown && isNews ? "polite" : "off";
      if (hasGrown) this.#log.append(text.slice(old.length));
      else this.#log.textContent = text;
    }, DELAY_MS);
  }
}
