// How the terminal sits in the page: its size, its colours, and scrolling by touch.

import { FitAddon } from "@xterm/addon-fit";
import type { Terminal } from "@xterm/xterm";

import { find } from "../dom";
import { onThemeChange } from "../theme";

/** A program that draws can count on these, however low the window is. Its box shows only those that it has used. */
export const ROWS = 24;

export class Frame {
  readonly #box = find("output", HTMLElement);
  readonly #enlarge = find("enlarge", HTMLButtonElement);
  readonly #fitting = new FitAddon();
  readonly #terminal: Terminal;
  #rowsUsed = 0;
  #flash: Animation | undefined;

  constructor(terminal: Terminal) {
    this.#terminal = terminal;
    terminal.loadAddon(this.#fitting);
    // Before it opens, or it would measure and draw twice.
    this.#paint();
    this.#setFont();
    terminal.open(this.#box);
    this.#fit();
    // A frame later, since fitting changes the size that is observed.
    new ResizeObserver(() => requestAnimationFrame(() => this.#fit())).observe(this.#box);
    onThemeChange(() => this.#paint());
    this.#enlarge.addEventListener("click", () => (this.#enlarge.ariaPressed = String(!this.#isEnlarged)));
    this.#scrollByTouch();
  }

  /** Makes room for this many rows, if they are more than the style sheet's least. */
  showRows(count: number): void {
    this.#rowsUsed = Math.min(count, ROWS);
    this.#box.style.setProperty("--rows", this.#rowsUsed.toString());
  }

  /** It never shrinks within a run, so that nothing jumps while time plays. */
  grow(): void {
    const { active } = this.#terminal.buffer;
    let rows = active.baseY > 0 ? ROWS : active.cursorY + 1;
    for (let row = rows; row < ROWS; row++) if (active.getLine(row)?.translateToString(true)) rows = row + 1;
    if (rows > this.#rowsUsed) this.showRows(rows);
  }

  /** A bell that is seen, and too slow to flicker. */
  flash(): void {
    if (this.#flash?.playState === "running") return;
    this.#flash = this.#box.animate(
      { boxShadow: ["inset 0 0 0 3px var(--amber)", "inset 0 0 0 3px transparent"] },
      600,
    );
  }

  get #isEnlarged(): boolean {
    return this.#enlarge.ariaPressed === "true";
  }

  get #rowHeight(): number {
    return (this.#box.querySelector(".xterm-screen")?.clientHeight ?? 0) / this.#terminal.rows;
  }

  #fit(): void {
    this.#setFont();
    const room = this.#fitting.proposeDimensions();
    if (!room || Number.isNaN(room.cols + room.rows)) return;
    this.#terminal.resize(room.cols, this.#isEnlarged ? Math.max(room.rows, ROWS) : ROWS);
    this.#box.style.setProperty("--row-height", `${this.#rowHeight}px`);
    this.grow();
  }

  #setFont(): void {
    const { fontFamily, fontSize } = getComputedStyle(this.#box);
    this.#terminal.options = { fontFamily, fontSize: parseFloat(fontSize) };
  }

  #paint(): void {
    const { color, backgroundColor } = getComputedStyle(this.#box);
    this.#terminal.options.theme = {
      foreground: color,
      background: backgroundColor,
      cursor: color,
      cursorAccent: backgroundColor,
      selectionBackground: "#4d90fe66",
    };
  }

  /** xterm.js has none. At either end of the output, the page scrolls instead. */
  #scrollByTouch(): void {
    let anchor = 0;
    this.#box.addEventListener("touchstart", ({ touches }) => (anchor = touches[0]?.clientY ?? 0), { passive: true });
    this.#box.addEventListener("touchmove", (event) => {
      const distance = anchor - (event.touches[0]?.clientY ?? anchor);
      const { viewportY, baseY } = this.#terminal.buffer.active;
      if (event.touches.length > 1 || !event.cancelable || viewportY === (distance < 0 ? 0 : baseY)) return;
      event.preventDefault();
      const rows = Math.trunc(distance / this.#rowHeight);
      anchor -= rows * this.#rowHeight;
      this.#terminal.scrollLines(rows);
    });
  }
}
