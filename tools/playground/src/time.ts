// Times on a program's clock, which are exact counts of nanoseconds.

export const SECOND = 1_000_000_000n;
export const MILLISECOND = 1_000_000n;

/** In seconds, exactly. */
export function exact(time: bigint): string {
  const fraction = (time % SECOND).toString().padStart(9, "0").replace(/0+$/, "");
  return (time / SECOND).toString() + (fraction && `.${fraction}`);
}

/** In seconds, rounded where that would be long. */
export function brief(time: bigint): string {
  const text = exact(time);
  if (text.length <= 11) return text;
  return `≈${(Number(time) / Number(SECOND)).toPrecision(5).replace("e+", "e")}`;
}

/** The least of 1, 2, 5, 10, 20 and so on that is no less than a length. */
export function roundUp(length: bigint): bigint {
  const power = 10n ** BigInt(length.toString().length - 1);
  return [1n, 2n, 5n].map((digit) => digit * power).find((round) => round >= length) ?? 10n * power;
}

export function earlier(one: bigint, other: bigint): bigint {
  return one < other ? one : other;
}

export function later(one: bigint, other: bigint): bigint {
  return one > other ? one : other;
}

/** How many of a list's first members are due by a moment. The list is in order of time. */
export function countUpTo<Member>(list: readonly Member[], time: bigint, timeOf: (member: Member) => bigint): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(list[middle] as Member) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}
