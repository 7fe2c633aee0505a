// A program with all that is needed to run it: what a link, a draft and an example each hold.

import type { Setup } from "../engine/protocol";

export interface Program extends Setup {
  source: string;
  speed: number;
}

export const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 100, 1000];

export const DEFAULTS: Omit<Program, "source"> = { keys: "text", input: "", clock: "virtual", speed: 1, maxTime: "" };

/** A program from JSON that anyone may have written. Only `source` must be there. */
export function programFrom(value: unknown): Program | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const { source, keys, input, clock, speed, maxTime } = { ...DEFAULTS, ...value } as Record<string, unknown>;
  const isValid =
    typeof source === "string" &&
    (keys === "text" || keys === "script" || keys === "live") &&
    typeof input === "string" &&
    (clock === "virtual" || clock === "real") &&
    typeof speed === "number" &&
    SPEEDS.includes(speed) &&
    typeof maxTime === "string";
  return isValid ? { source, keys, input, clock, speed, maxTime } : undefined;
}

export function isSame(one: Program, other: Program): boolean {
  return (Object.keys(one) as (keyof Program)[]).every((field) => one[field] === other[field]);
}

/** A program with the input and the time limit that its comments give it. */
export function asCommented(source: string): Program {
  const values = (label: string) =>
    Array.from(source.matchAll(new RegExp(`//[ \\t]*${label}:(.*)`, "g")), (match) => match[1]?.trim() ?? "");
  const script = values("keys");
  const keys = script.flatMap((line) => line.split(",")).map((key) => key.trim());
  const text = values("input").map(unquoted);
  const maxTime = values("max-time")[0] ?? "";
  return script.length > 0
    ? { ...DEFAULTS, source, maxTime, keys: "script", input: keys.join("\n") }
    : { ...DEFAULTS, source, maxTime, input: text.join("") };
}

/** Nothing for a comment that only begins like an expectation. */
function unquoted(json: string): string {
  try {
    const value: unknown = JSON.parse(json);
    return typeof value === "string" ? value : "";
  } catch {
    return "";
  }
}

/** The same for a visitor, who would rather press the keys than watch them replayed. */
export function toPlay(source: string): Program {
  const program = asCommented(source);
  return program.keys === "script" ? { ...program, keys: "live" } : program;
}
