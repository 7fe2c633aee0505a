// Between times and fractions of the timeline's axis, which squeezes the longest pauses.

import { brief, countUpTo, earlier, later, roundUp } from "../time";
import type { Recording } from "./scene";

/** A part of the axis over which time passes evenly. */
interface Part {
  from: bigint;
  to: bigint;
  start: number;
  end: number;
  isFold: boolean;
}

export class Axis {
  readonly parts: Part[];
  readonly end: bigint;
  /** The moments at which something happens, in order. */
  readonly #moments: bigint[];

  constructor({ stretches, lanes, end }: Recording) {
    this.end = end;
    this.parts = stretches.flatMap((stretch, index) => {
      const next = stretches[index + 1];
      const fold = next && { from: stretch.to, to: next.from, start: stretch.end, end: next.start, isFold: true };
      return [{ ...stretch, isFold: false }, ...(fold ? [fold] : [])];
    });
    const moments = lanes.flatMap(({ items, readings }) => [
      ...items.flatMap(({ kind, from, to }) => (kind === "unslept" ? [] : [from, to])),
      ...readings.map(({ at }) => at),
    ]);
    this.#moments = [...new Set([0n, end, ...moments])].sort((one, other) => Number(one - other));
  }

  fraction(time: bigint): number {
    const part = this.parts.findLast(({ from }) => from <= time);
    if (!part || part.from === part.to) return part?.start ?? 0;
    return part.start + (Number(time - part.from) / Number(part.to - part.from)) * (part.end - part.start);
  }

  /** A round time near a fraction, to about one part in `steps` of the axis. */
  timeAt(fraction: number, steps: number): bigint {
    const part = this.parts.findLast(({ start }) => start <= fraction);
    if (!part || fraction >= 1) return part ? this.end : 0n;
    if (part.from === part.to) return part.from;
    const scale = Number(part.to - part.from) / (part.end - part.start);
    const step = 10n ** BigInt(Math.max(0, Math.floor(Math.log10(scale / steps))));
    const offset = BigInt(Math.round(((fraction - part.start) * scale) / Number(step))) * step;
    return earlier(part.from + offset, earlier(part.to, this.end));
  }

  /** The same, but a moment at which something happens draws it in from a few steps away. */
  snap(fraction: number, steps: number): bigint {
    const time = this.timeAt(fraction, steps);
    const distance = (moment: bigint) => Math.abs(this.fraction(moment) - fraction) * steps;
    const [before, after] = [this.previous(time + 1n), this.next(time)];
    const nearest = distance(before) <= distance(after) ? before : after;
    return distance(nearest) < 4 ? nearest : time;
  }

  next(time: bigint): bigint {
    return this.#moments[countUpTo(this.#moments, time, (it) => it)] ?? this.end;
  }

  previous(time: bigint): bigint {
    return this.#moments[countUpTo(this.#moments, time - 1n, (it) => it) - 1] ?? 0n;
  }

  /** At most about `count` labels. After a fold they count from its end, to stay short. */
  ticks(count: number): { fraction: number; label: string }[] {
    return this.parts.flatMap(({ from, to, start, end, isFold }) => {
      if (isFold) return [];
      const step = roundUp(later(1n, (to - from) / BigInt(Math.max(1, Math.floor(count * (end - start))))));
      const ticks = [{ fraction: start, label: `${brief(from)} s` }];
      for (let offset = step; from + offset <= to; offset += step) {
        ticks.push({ fraction: this.fraction(from + offset), label: `${from > 0n ? "+" : ""}${brief(offset)} s` });
      }
      return ticks;
    });
  }
}
