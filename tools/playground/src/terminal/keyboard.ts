// Live keys, from the terminal and from the buttons below it, with the codes that a terminal's driver would give.

import type { Terminal } from "@xterm/xterm";

import { find, onClick } from "../dom";
import { END_OF_INPUT } from "../engine/protocol";

const [CTRL_C, CTRL_D, LINE_FEED, RETURN] = [3, 4, 10, 13];

/** Tab must always lead out of the terminal. The others reload, fill the screen and open the developer's tools. */
const BROWSERS_KEYS = new Set(["Tab", "F5", "F11", "F12"]);
const ARROWS = { up: "A", down: "B", right: "C", left: "D" };

export interface KeyListener {
  onKeys: (keys: number[]) => void;
  onInterrupt: () => void;
}

export class Keyboard {
  readonly #pad = find("pad", HTMLFieldSetElement);
  readonly #terminal: Terminal;
  readonly #field: HTMLTextAreaElement;

  constructor(terminal: Terminal, { onKeys, onInterrupt }: KeyListener) {
    if (!terminal.textarea) throw new Error("the terminal is not open");
    this.#terminal = terminal;
    this.#field = terminal.textarea;
    this.#field.ariaLabel = "Terminal";
    terminal.attachCustomKeyEventHandler((event) => (this.#isOpen ? this.#isForProgram(event) : this.#browse(event)));
    terminal.onData((text) => {
      const codes = Array.from(text, (character) => character.codePointAt(0) ?? 0);
      if (codes.includes(CTRL_C)) onInterrupt();
      else onKeys(codes.map((code) => (code === RETURN ? LINE_FEED : code === CTRL_D ? END_OF_INPUT : code)));
    });

    // A button would take the focus, and the next key with it.
    this.#pad.addEventListener("mousedown", (event) => event.preventDefault());
    for (const [direction, letter] of Object.entries(ARROWS)) {
      onClick(`key-${direction}`, () => {
        terminal.input(`\x1b${terminal.modes.applicationCursorKeysMode ? "O" : "["}${letter}`);
      });
    }
    onClick("key-space", () => terminal.input(" "));
    onClick("key-enter", () => terminal.input("\r"));
    onClick("end-input", () => onKeys([END_OF_INPUT]));
    onClick("show-keyboard", () => {
      this.#field.inputMode = "text";
      terminal.blur();
      terminal.focus();
    });
    this.close();
  }

  open(): void {
    this.#pad.disabled = this.#terminal.options.disableStdin = false;
    // A phone's keyboard would cover the arrows, so it waits to be asked for.
    if (matchMedia("(pointer: coarse)").matches) this.#field.inputMode = "none";
    this.#terminal.focus();
  }

  /** The terminal keeps the focus, so that a late key presses no button. */
  close(): void {
    this.#pad.disabled = this.#terminal.options.disableStdin = true;
  }

  get #isOpen(): boolean {
    return !this.#pad.disabled;
  }

  #isForProgram({ key, ctrlKey }: KeyboardEvent): boolean {
    const usesClipboard = ctrlKey && (key === "v" || (key === "c" && this.#terminal.hasSelection()));
    return !usesClipboard && !BROWSERS_KEYS.has(key);
  }

  /** While no program listens, the keys move through the output as they would through any text. */
  #browse(event: KeyboardEvent): false {
    const { rows } = this.#terminal;
    const all = this.#terminal.buffer.active.length;
    const moves: Record<string, number> = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -rows,
      PageDown: rows,
      Home: -all,
      End: all,
    };
    const move = moves[event.key];
    const selectsAll = event.key === "a" && (event.ctrlKey || event.metaKey);
    if (event.type !== "keydown" || (move === undefined && !selectsAll)) return false;
    event.preventDefault();
    if (move === undefined) this.#terminal.selectAll();
    else this.#terminal.scrollLines(move);
    return false;
  }
}
