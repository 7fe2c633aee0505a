// A run's output, and the terminal that shows it up to any point. To go back, it is written again from its start.

import type { Terminal } from "@xterm/xterm";

import { MARKS_CONTEXT, withoutExcessMarks } from "./confinement";

/** The terminal gives way to the page only between pieces, so even one of the costliest escapes must be brief. */
const PIECE = 128;
/** Abandons a sequence that is half written, resets the terminal, and shows the cursor, which a reset does not. */
const RESET = "\x18\x1bc\x1b[?25h";
/** After Stop the terminal has this long to catch up, unless no more than a few pieces are left by then. */
const [HURRY_MS, FEW_PIECES] = [400, 8];

export class Screen {
  readonly #terminal: Terminal;
  readonly #onCaughtUp: () => void;
  #output = "";
  /** How many UTF-16 units are to be shown. Infinite at the end of the run, and while it goes on. */
  #wanted = Infinity;
  /** Where the run's output ends for the terminal, if Stop has dropped the rest. */
  #droppedFrom = Infinity;
  #hurry: { since: number; onDrop: () => void } | undefined;
  /** How many the terminal has been given. Infinite while it holds another run's. */
  #given = 0;
  /** The most that it has ever been given. */
  #furthest = 0;
  #isWriting = false;
  /** Whether the terminal has had the present piece before. */
  isReplaying = false;

  constructor(terminal: Terminal, onCaughtUp: () => void) {
    this.#terminal = terminal;
    this.#onCaughtUp = onCaughtUp;
  }

  /** The output, as far as it is shown. */
  get written(): string {
    return this.#output.slice(0, this.#wanted);
  }

  /** Whether some of the run's output has yet to be shown for the first time. */
  get isBehind(): boolean {
    return this.#furthest < this.#end;
  }

  clear(): void {
    this.#output = "";
    this.#wanted = this.#droppedFrom = this.#given = Infinity;
    this.#hurry = undefined;
    this.#furthest = 0;
    this.#catchUp();
  }

  append(text: string): void {
    this.#output += text;
    this.#catchUp();
  }

  showUpTo(units: number): void {
    this.#wanted = units;
    this.#catchUp();
  }

  /** A flood of costly escapes could go on drawing for minutes. A terminal's driver also drops output at Ctrl+C. */
  hurry(onDrop: () => void): void {
    this.#hurry ??= { since: performance.now(), onDrop };
  }

  #catchUp(): void {
    if (this.#isWriting || this.#given === this.#end) return;
    // Output that a slow worker sends after Stop is not the terminal's delay.
    if (this.#hurry) this.#hurry.since = performance.now();
    this.#writeNext();
  }

  get #end(): number {
    return Math.min(this.#wanted === Infinity ? this.#droppedFrom : this.#wanted, this.#output.length);
  }

  #writeNext(): void {
    const isFarBehind = this.#wanted === Infinity && this.#end > this.#furthest + FEW_PIECES * PIECE;
    if (isFarBehind && this.#hurry && performance.now() > this.#hurry.since + HURRY_MS) {
      this.#droppedFrom = this.#furthest;
      this.#hurry.onDrop();
    }
    this.#isWriting = this.#given !== this.#end;
    if (this.#isWriting) this.#terminal.write(this.#takePiece(), () => this.#writeNext());
    else this.#onCaughtUp();
  }

  #takePiece(): string {
    const from = this.#given;
    if (from > this.#end) {
      this.#given = 0;
      return RESET;
    }
    this.#given = Math.min(from + PIECE, this.#end);
    this.isReplaying = from < this.#furthest;
    this.#furthest = Math.max(this.#furthest, this.#given);
    const before = this.#output.slice(Math.max(0, from - MARKS_CONTEXT), from);
    return withoutExcessMarks(before, this.#output.slice(from, this.#given));
  }
}
