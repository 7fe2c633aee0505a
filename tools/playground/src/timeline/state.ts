// The chosen moment in words and dials: where each task waits, and what each watch reads.

import { element, find } from "../dom";
import type { Note } from "../editor/marks";
import type { Lane, Place } from "../engine/protocol";
import { brief, exact, later, roundUp, SECOND } from "../time";
import type { Reading, Waiting } from "./moment";

const MOST_SHOWN = 60;

const tasks = find("tasks", HTMLElement);
const watches = find("watches", HTMLElement);

/** What a whole turn of each dial stands for. */
const turns = new WeakMap<Lane<bigint>, bigint>();

export function showState(waits: Waiting[], readings: Reading[], lineOf: (place: Place) => number): void {
  tasks.replaceChildren(...shortened(waits, (wait) => task(wait, lineOf)));
  watches.replaceChildren(...shortened(readings, dial));
}

/** The same, for the ends of the source's lines. */
export function notesOf(waits: Waiting[], readings: Reading[]): Note[] {
  const ofTasks = waits.flatMap((wait) => {
    const { bar } = wait;
    const text = progressOf(wait) || (bar.kind === "wait" ? bar.title : bar.meaning);
    return bar.places.slice(0, 1).map((place) => ({ place, kind: bar.kind, text }));
  });
  const ofWatches = readings.flatMap(({ lane: { place }, value, runs, splits }) => {
    if (!place || value === undefined) return [];
    const isOnlyCounting = splits > 0 && value === 0n && !runs;
    const text = [isOnlyCounting ? "" : `${brief(value)} s`, splitsOf(splits)].filter(Boolean).join(", ");
    return { place, kind: runs ? "running" : "paused", text };
  });
  return [...ofTasks, ...ofWatches];
}

function progressOf({ bar, spent, left }: Waiting): string {
  if (left !== undefined) return `${brief(left)} s left`;
  return bar.kind === "call" ? `${brief(spent)} s so far` : "";
}

function splitsOf(count: number): string {
  return count === 0 ? "" : `${count} split${count === 1 ? "" : "s"}`;
}

function shortened<Entry>(entries: Entry[], draw: (entry: Entry) => HTMLElement): HTMLElement[] {
  const rest = entries.length - MOST_SHOWN;
  return [...entries.slice(0, MOST_SHOWN).map(draw), ...(rest > 0 ? [element("li", "more", `and ${rest} more`)] : [])];
}

function task(wait: Waiting, lineOf: (place: Place) => number): HTMLElement {
  const { lane, bar, left } = wait;
  const entry = element(
    "li",
    bar.kind,
    element("span", "line", bar.places[0] ? `${lineOf(bar.places[0])}:` : ""),
    element("span", "what", bar.title),
    element("span", "left", progressOf(wait)),
  );
  entry.title = lane.label;
  entry.style.setProperty("--depth", Math.min(lane.depth, 6).toString());
  if (left !== undefined && bar.due !== null) {
    entry.style.setProperty("--done", `${100 - (100 * Number(left)) / Number(bar.due - bar.from)}%`);
  }
  return entry;
}

function dial({ lane, value, runs, splits }: Reading): HTMLElement {
  const face = element("div", "face", element("div", "hand"));
  face.style.setProperty("--turn", `${Number(value ?? 0n) / Number(turnOf(lane))}turn`);
  const state = value === undefined ? "not made yet" : runs ? "running" : "stopped";
  const words = element(
    "div",
    "words",
    element("div", "label", lane.label.split(" ")[0] ?? ""),
    element("div", "reading", value === undefined ? "–" : `${brief(value)} s`),
    element("div", "detail", splitsOf(splits) || state),
  );
  const entry = element("li", value === undefined ? "unmade" : runs ? "running" : "paused", face, words);
  if (value !== undefined) entry.title = `${exact(value)} s, ${state}`;
  return entry;
}

/** A round length that the watch never passes. */
function turnOf(lane: Lane<bigint>): bigint {
  let turn = turns.get(lane);
  if (turn === undefined) {
    const longestRun = lane.items.reduce((most, { from, to }) => later(most, to - from), 0n);
    const highest = lane.readings.reduce((most, { value, runs }) => later(most, value + (runs ? longestRun : 0n)), 0n);
    turn = highest > 0n ? roundUp(highest) : SECOND;
    turns.set(lane, turn);
  }
  return turn;
}
