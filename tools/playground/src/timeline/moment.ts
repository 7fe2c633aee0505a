// The state of a recorded run at one moment, after all that happens at that moment.

import type { Item, Lane } from "../engine/protocol";
import { countUpTo } from "../time";

export interface Waiting {
  lane: Lane<bigint>;
  /** The innermost wait or prelude call that the task is in. */
  bar: Item<bigint>;
  spent: bigint;
  /** What remains of a sleep, whether or not it will be cut off. */
  left?: bigint;
}

export interface Reading {
  lane: Lane<bigint>;
  /** Absent until the watch is made. */
  value?: bigint;
  runs: boolean;
  splits: number;
}

const WAITS = new Set(["sleep", "wait", "parallel", "call"]);

export function waitsAt(lanes: Lane<bigint>[], time: bigint): Waiting[] {
  return lanes.flatMap((lane) => {
    const begun = lane.items.slice(
      0,
      countUpTo(lane.items, time, ({ from }) => from),
    );
    const bar = begun.findLast(({ kind, to, isUnfinished }) => WAITS.has(kind) && (time < to || isUnfinished));
    if (!bar) return [];
    return { lane, bar, spent: time - bar.from, left: bar.due === null ? undefined : bar.due - time };
  });
}

export function readingsAt(lanes: Lane<bigint>[], time: bigint): Reading[] {
  return lanes.flatMap((lane) => {
    if (lane.readings.length === 0) return [];
    const last = lane.readings[countUpTo(lane.readings, time, ({ at }) => at) - 1];
    if (!last) return { lane, runs: false, splits: 0 };
    return { lane, value: last.value + (last.runs ? time - last.at : 0n), runs: last.runs, splits: last.splits };
  });
}
