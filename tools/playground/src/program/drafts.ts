// Drafts in the browser's storage. Each has a key of its own, so that neither a link nor another tab overwrites one.

import { type Program, programFrom } from "./program";

const PREFIX = "stopwatch.draft.";
const MOST_DRAFTS = 20;

export interface Draft {
  id: string;
  /** That of what it was made from. */
  name: string;
  savedAt: number;
  program: Program;
}

export function newDraftId(): string {
  return Math.random().toString(36).slice(2);
}

/** The latest first. */
export function readDrafts(): Draft[] {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.flatMap((key) => readDraft(key) ?? []).sort((one, other) => other.savedAt - one.savedAt);
  } catch {
    // Storage is switched off, which the first attempt to save will report.
    return [];
  }
}

/** Throws if the browser refuses. */
export function saveDraft({ id, ...draft }: Draft): void {
  const isNew = localStorage.getItem(PREFIX + id) === null;
  localStorage.setItem(PREFIX + id, JSON.stringify(draft));
  if (isNew) for (const old of readDrafts().slice(MOST_DRAFTS)) localStorage.removeItem(PREFIX + old.id);
}

function readDraft(key: string): Draft | undefined {
  try {
    const { name, savedAt, ...rest } = JSON.parse(localStorage.getItem(key) ?? "") as Record<string, unknown>;
    const program = programFrom(rest.program);
    const isValid = program && typeof name === "string" && typeof savedAt === "number";
    return isValid ? { id: key.slice(PREFIX.length), name, savedAt, program } : undefined;
  } catch {
    return undefined;
  }
}
