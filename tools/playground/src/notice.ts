// The page's one place for news. Each notice has a cause, and goes when that does.

import { button, element, find } from "./dom";

/** What went wrong in one action, and is stale once the visitor has changed the program or opened another. */
const PASSING = ["clipboard", "file", "format", "guide", "link", "run", "share", "tabs"] as const;

export type Cause = (typeof PASSING)[number] | "storage";

const notices = new Map<Cause, { message: string; box: HTMLElement }>();

/** A notice with a remedy cannot be dismissed, since it stays true until that is taken. */
export function tell(cause: Cause, message: string, remedy?: HTMLButtonElement): void {
  // A screen reader would repeat it.
  if (notices.get(cause)?.message === message) return;
  withdraw(cause);
  const box = element("div", "", element("span", "", message), remedy ?? button("Dismiss", "", () => withdraw(cause)));
  notices.set(cause, { message, box });
  find("notices", HTMLElement).append(box);
}

export function withdraw(cause: Cause): void {
  notices.get(cause)?.box.remove();
  notices.delete(cause);
}

export function withdrawPassing(except?: Cause): void {
  for (const cause of PASSING) if (cause !== except) withdraw(cause);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
