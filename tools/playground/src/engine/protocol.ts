// What passes between the page, its workers and the module. Times are strings of nanoseconds.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Edit {
  range: Range;
  newText: string;
}

export interface Diagnostic {
  range: Range;
  severity: 1 | 2;
  code: string;
  message: string;
}

/** The parts of the language server's answers that the editor uses. */
export interface Answers {
  overview: {
    diagnostics: Diagnostic[];
    fixes: { title: string; diagnostics: [Diagnostic]; edit: { changes: Record<string, Edit[]> } }[];
    tokens: { data: number[] };
    legend: { tokenTypes: string[] };
  };
  completion: { label: string; kind: number; detail: string; sortText: string; documentation?: Markdown }[] | null;
  hover: { contents: Markdown; range: Range } | null;
  signature: {
    signatures: [{ label: string; parameters: { label: [number, number] }[] }];
    activeParameter: number;
  } | null;
  formatting: Edit[] | null;
}

interface Markdown {
  value: string;
}

export interface Question {
  topic: keyof Answers;
  text: string;
  position: Position;
}

/** A file as the compiler reads it. */
export interface Decoded {
  text: string;
  /** Whether some bytes are not of the file's encoding, so that other characters stand in for them. */
  isMalformed: boolean;
}

export type Request = Question | { file: Uint8Array };
export type ToAnalyser = { module: WebAssembly.Module } | Request;
export type FromAnalyser = { answer: unknown } | { crash: string };

/** The key that ends the input. */
export const END_OF_INPUT = 0x110000;

/** How to run a program. */
export interface Setup {
  /** Whether `input` is standard input or a key script, or else is not used. */
  keys: "text" | "script" | "live";
  input: string;
  clock: "virtual" | "real";
  /** In seconds, or empty. */
  maxTime: string;
}

/** Why the module hands control back. */
export interface Pause {
  now: string;
  /** Null while the program computes. */
  wait: { deadline: string | null; wantsKey: boolean } | null;
  /** What the command line would have written to standard error by now. */
  report: string;
}

/** How the module is to go on. The keys arrive at `time`. */
export interface Wake {
  time: string;
  keys: number[];
  stop: boolean;
}

/** A stretch of the source. The module counts bytes, and the editor UTF-16 units. */
export interface Place {
  from: number;
  to: number;
}

export interface Item<Time = string> {
  kind: string;
  meaning: string;
  isMark: boolean;
  isUnfinished: boolean;
  /** When a sleep is due to end. */
  due: Time | null;
  row: number;
  from: Time;
  to: Time;
  title: string;
  labels: string[];
  note: string;
  places: Place[];
  cause: { lane: number; row: number } | null;
}

export interface Lane<Time = string> {
  section: string;
  label: string;
  place: Place | null;
  depth: number;
  rows: number;
  items: Item<Time>[];
  /** Only a watch has these. */
  readings: { at: Time; value: Time; runs: boolean; splits: number }[];
}

export interface Scene<Time = string> {
  end: Time;
  cutShort: boolean;
  stretches: { from: Time; to: Time; start: number; end: number }[];
  lanes: Lane<Time>[];
}

export interface Outcome {
  end: "finished" | "out-of-keys" | "max-time" | "fault" | "refused" | "stopped";
  status: number;
  time: string;
  /** What the command line would write to standard error. */
  report: string;
  scene: Scene | null;
  /** How many UTF-16 units of output there are after each moment that has some, as far as the scene goes. */
  written: [time: string, units: number][];
}

export type ToRunner =
  | { module: WebAssembly.Module; source: string; setup: Setup; speed: number }
  | { keys: number[] }
  | { speed: number }
  | { stop: true };

export interface Progress {
  output: string;
  now: string;
  /** How many of the program's seconds now pass in a second, while it waits for the wall. */
  rate: number;
  wantsKey: boolean;
  /** How long it has computed since it last waited for the wall. */
  busyMs: number;
  report: string;
}

export type FromRunner = { progress: Progress } | { outcome: Outcome; flooded: boolean } | { crash: string };

/** A run that writes more UTF-16 units than this is stopped. */
export const MOST_OUTPUT = 1_000_000;
