// The program's terminal.

import { Unicode11Addon } from "@xterm/addon-unicode11";
import { Terminal } from "@xterm/xterm";

import { find, onClick } from "../dom";
import { tell } from "../notice";
import { confine } from "./confinement";
import { Frame, ROWS } from "./frame";
import { Keyboard, type KeyListener } from "./keyboard";
import { textOf, Transcript } from "./reading";
import { Screen } from "./screen";

const SCROLLBACK_ROWS = 10_000;
const COPIED_MS = 1500;

export class Output {
  readonly keyboard: Keyboard;
  readonly screen: Screen;
  readonly #terminal = newTerminal();
  readonly #frame = new Frame(this.#terminal);
  readonly #transcript = new Transcript(this.#terminal);

  constructor(listener: KeyListener & { onCaughtUp: () => void }) {
    this.screen = new Screen(this.#terminal, () => {
      this.#transcript.refresh(!this.screen.isReplaying);
      listener.onCaughtUp();
    });
    this.keyboard = new Keyboard(this.#terminal, listener);
    this.#terminal.onBell(() => {
      if (!this.screen.isReplaying) this.#frame.flash();
    });
    this.#terminal.onWriteParsed(() => this.#frame.grow());
    this.#terminal.onScroll(() => this.#transcript.refresh(!this.screen.isReplaying));
    onClick("copy-output", () => void this.#copy());
  }

  /** A program that is played gets all its rows at once, so that the buttons below it stay where they are. */
  clear(isPlayed: boolean): void {
    this.screen.clear();
    this.#frame.showRows(isPlayed ? ROWS : 0);
  }

  /** The selection, or else everything. Plain text is copied as it was written, even if it has scrolled away. */
  async #copy(): Promise<void> {
    const { written } = this.screen;
    const isPlain = !/[^\P{Cc}\n\t]/u.test(written);
    try {
      await navigator.clipboard.writeText(
        this.#terminal.getSelection() || (isPlain ? written : textOf(this.#terminal)),
      );
    } catch {
      this.#terminal.selectAll();
      this.#terminal.focus();
      tell("clipboard", "The browser keeps its clipboard closed, so copy the selected output yourself.");
      return;
    }
    const button = find("copy-output", HTMLButtonElement);
    button.ariaLabel = "Copied";
    setTimeout(() => (button.ariaLabel = "Copy the output"), COPIED_MS);
  }
}

function newTerminal(): Terminal {
  const terminal = new Terminal({
    rows: ROWS,
    scrollback: SCROLLBACK_ROWS,
    // As a terminal's driver does.
    convertEol: true,
    reflowCursorLine: true,
    cursorInactiveStyle: "none",
    // The usual colours are made for a dark screen.
    minimumContrastRatio: 4.5,
    // It would log each byte that it cannot parse.
    logLevel: "off",
    // For the widths of emoji.
    allowProposedApi: true,
  });
  terminal.loadAddon(new Unicode11Addon());
  terminal.unicode.activeVersion = "11";
  confine(terminal);
  return terminal;
}
