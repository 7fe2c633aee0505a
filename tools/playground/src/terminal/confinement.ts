// What a program's output may not do: reach beyond the terminal, or hold up the page with a few characters.

import type { Terminal } from "@xterm/xterm";

/** The title, the palette, links and the clipboard. The palette would outlast a reset, and so the run. */
const IGNORED_COMMANDS = [0, 1, 2, 4, 8, 10, 11, 12, 52];

/** xterm.js does these as many times as they ask, which may be 2^31: scrolling, lines, tabs and repetition. */
const COUNTED_SEQUENCES = ["S", "T", "L", "M", "I", "Z", "b"];
const HIGHEST_COUNT = 999;

/** A character that joins the cell before it, and follows more of its kind than any script needs. */
const EXCESS_MARK = /(?<=[\p{M}\p{Cf}\u1160-\u11ff]{8})[\p{M}\p{Cf}\u1160-\u11ff]/gu;
/** In UTF-16 units. */
export const MARKS_CONTEXT = 16;

export function confine({ parser }: Terminal): void {
  for (const command of IGNORED_COMMANDS) parser.registerOscHandler(command, () => true);
  for (const final of COUNTED_SEQUENCES) {
    parser.registerCsiHandler({ final }, ([count]) => typeof count === "number" && count > HIGHEST_COUNT);
  }
}

/** A browser takes minutes to draw a letter with a million accents. `before` is the output that led up to `text`. */
export function withoutExcessMarks(before: string, text: string): string {
  return (before + text).replace(EXCESS_MARK, (mark) => "\0".repeat(mark.length)).slice(before.length);
}
