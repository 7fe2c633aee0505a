// Drafts in the browser's storage, each under a key of its own. One that the browser refuses waits in memory for room.

import { type Program, programFrom } from "./program";

const PREFIX = "stopwatch.draft.";

export interface Draft {
  id: string;
  name: string;
  savedAt: number;
  program: Program;
}

export class Drafts {
  readonly #unstored = new Map<string, Draft>();
  readonly #listeners: (() => void)[] = [];

  constructor() {
    addEventListener("storage", () => this.#flush(true));
  }

  /** Hears when the list may have changed, in any tab, but not of each edit in this one. */
  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** The latest first. */
  get all(): Draft[] {
    const ids = new Set([...storedIds(), ...this.#unstored.keys()]);
    return [...ids].flatMap((id) => this.get(id) ?? []).sort((one, other) => other.savedAt - one.savedAt);
  }

  /** Those that would be lost with this tab. */
  get unstored(): Draft[] {
    return [...this.#unstored.values()];
  }

  get(id: string): Draft | undefined {
    return this.#unstored.get(id) ?? readDraft(id);
  }

  /** One that is not saved yet, with a number after its name if another has that. */
  make(name: string, program: Program): Draft {
    const taken = new Set(this.all.map((draft) => draft.name));
    let free = name;
    for (let number = 2; taken.has(free); number++) free = `${name.replace(/ \d+$/, "")} ${number}`;
    return { id: Math.random().toString(36).slice(2), name: free, savedAt: Date.now(), program };
  }

  save(draft: Draft): void {
    const isNews = this.get(draft.id)?.name !== draft.name || this.#unstored.size > 0;
    this.#unstored.set(draft.id, draft);
    this.#flush(isNews);
  }

  delete(id: string): void {
    this.#unstored.delete(id);
    if (readDraft(id)) localStorage.removeItem(PREFIX + id);
    this.#flush(true);
  }

  #flush(isNews: boolean): void {
    for (const { id, ...draft } of this.#unstored.values()) {
      try {
        localStorage.setItem(PREFIX + id, JSON.stringify(draft));
        this.#unstored.delete(id);
      } catch {
        // It stays among the unstored, of which the listeners warn.
      }
    }
    if (isNews || this.#unstored.size > 0) for (const listener of this.#listeners) listener();
  }
}

function storedIds(): string[] {
  try {
    return Object.keys(localStorage).flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : []));
  } catch {
    // Storage is switched off, which the first attempt to save will report.
    return [];
  }
}

function readDraft(id: string): Draft | undefined {
  try {
    const { name, savedAt, ...rest } = JSON.parse(localStorage.getItem(PREFIX + id) ?? "") as Record<string, unknown>;
    const program = programFrom(rest.program);
    const isValid = program && typeof name === "string" && typeof savedAt === "number";
    return isValid ? { id, name, savedAt, program } : undefined;
  } catch {
    return undefined;
  }
}

export function whenSaved({ savedAt }: Draft): string {
  return new Date(savedAt).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
}
