// What this tab remembers over a reload, apart from every other tab.

type Topic = "program" | "guide";

/** JSON that anyone may have written, or nothing. */
export function recall(topic: Topic): Record<string, unknown> {
  try {
    return { ...(JSON.parse(sessionStorage.getItem(`stopwatch.${topic}`) ?? "{}") as object) };
  } catch {
    return {};
  }
}

export function remember(topic: Topic, value: object): void {
  try {
    // If there is no room for the new value, the old one must not come back in its place.
    sessionStorage.removeItem(`stopwatch.${topic}`);
    sessionStorage.setItem(`stopwatch.${topic}`, JSON.stringify(value));
  } catch {
    // A reload then starts as a new tab does.
  }
}
