// The report of a run, in which each place is a link to the source.

import { button } from "../dom";
import type { Place } from "../engine/protocol";

/** A place heads an excerpt or ends a note. The lines of an excerpt begin otherwise, so the source cannot forge one. */
const MENTION = /(?<=^ *--> |^note: .* at )(program\.sw:\d+:\d+)$/m;

export function withLinks(report: string, source: string, visit: (place: Place) => void): (Node | string)[] {
  return report
    .split(MENTION)
    .map((part, index) => (index % 2 === 0 ? part : button(part, "link", () => visit(placeOf(part, source)))));
}

/** The report's error, with its place. Notes may stand before it. */
export function faultIn(report: string, source: string): { code: string; place: Place } | undefined {
  const error = /^error\[[\w-]+\]/m.exec(report);
  const mention = error && MENTION.exec(report.slice(error.index));
  return mention ? { code: error[0], place: placeOf(mention[0], source) } : undefined;
}

/** The word that starts there. A column counts characters, and a place UTF-16 units. */
function placeOf(mention: string, source: string): Place {
  const [, line = 1, column = 1] = mention.split(":").map(Number);
  const lines = source.split("\n", line);
  const before = [
    ...lines.slice(0, -1),
    Array.from(lines.at(-1) ?? "")
      .slice(0, column - 1)
      .join(""),
  ];
  const from = before.join("\n").length;
  return { from, to: from + (/^\p{XID_Continue}+|^./u.exec(source.slice(from))?.[0].length ?? 0) };
}
