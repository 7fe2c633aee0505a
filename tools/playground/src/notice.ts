// The page's one place for news.

import { find, onClick } from "./dom";

const notice = find("notice", HTMLElement);
onClick("dismiss", dismiss);

export function tell(message: string): void {
  notice.hidden = false;
  find("notice-text", HTMLElement).textContent = message;
}

export function dismiss(): void {
  notice.hidden = true;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
