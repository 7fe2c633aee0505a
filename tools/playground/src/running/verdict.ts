// How a run ended, in words.

import { MOST_OUTPUT } from "../engine/protocol";
import type { Ending } from "../engine/runner";
import { exact } from "../time";

export interface Verdict {
  tone: "idle" | "busy" | "good" | "neutral" | "bad";
  summary: string;
  report?: string;
}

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
      return { tone: "good", summary: `Ended ${at} with status ${status}` };
    case "out-of-keys":
      return { tone: "good", summary: `Out of keys ${at}, with status ${status}` };
    case "max-time":
      return { tone: "neutral", summary: `Reached its limit ${at}, with status ${status}` };
    case "stopped":
      return { tone: "neutral", summary: `Stopped ${at}` };
    case "fault":
      return { tone: "bad", summary: `Failed ${at} with status ${status}`, report };
    case "refused":
      return { tone: "bad", summary: `Not run, status ${status}`, report };
  }
}
