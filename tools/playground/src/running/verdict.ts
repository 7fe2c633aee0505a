// How a run stands or ended, in words.

import { MOST_OUTPUT, type Progress } from "../engine/protocol";
import type { Ending } from "../engine/runner";
import { brief, exact } from "../time";

export interface Verdict {
  tone: "idle" | "busy" | "good" | "neutral" | "warning" | "bad";
  summary: string;
  /** What the command line would write to standard error. */
  report?: string;
  advice?: string;
}

/** How long a program may compute before the page says why that takes so long. */
const PATIENCE_MS = 3000;

export function verdictOf(ending: Ending): Verdict {
  if ("abandoned" in ending) return { tone: "neutral", summary: "Stopped" };
  if ("crash" in ending) return { tone: "bad", summary: "Crashed", report: ending.crash };
  const { end, status, time, report } = ending.outcome;
  const at = `at ${exact(BigInt(time))} s`;
  if (ending.flooded) {
    const most = MOST_OUTPUT.toLocaleString("en");
    return { tone: "bad", summary: `Stopped ${at}`, report: `The playground takes ${most} characters of output.` };
  }
  switch (end) {
    case "finished":
      return { tone: "good", summary: `Ended ${at} with status ${status}`, report };
    case "out-of-keys":
      // A program that copies its input ends so. Only in a call that had promised a value does the host add a note.
      return report.includes("the input ended")
        ? { tone: "warning", summary: `Too little input ${at}, with status ${status}`, report }
        : { tone: "good", summary: `Out of keys ${at}, with status ${status}`, report };
    case "max-time":
      return { tone: "neutral", summary: `Reached its limit ${at}, with status ${status}`, report };
    case "stopped":
      return { tone: "neutral", summary: `Stopped ${at}`, report };
    case "fault":
      return { tone: "bad", summary: `Failed ${at} with status ${status}`, report };
    case "refused":
      return { tone: "bad", summary: `Not run, status ${status}`, report };
  }
}

/** How a run stands while it goes on. */
export function verdictSoFar({ now, wantsKey, busyMs, report }: Progress): Verdict {
  const summary = wantsKey ? "Waiting for a key" : "Running";
  if (busyMs < PATIENCE_MS) return { tone: "busy", summary, report };
  const advice =
    `After ${Math.floor(busyMs / 1000)} s of computing, the program’s clock is at ${brief(BigInt(now))} s. ` +
    "This page interprets it, a step at a time. The compiler would skip a loop whose turns are all alike, " +
    "and run the rest some hundreds of times faster.";
  return { tone: "busy", summary, report, advice };
}
