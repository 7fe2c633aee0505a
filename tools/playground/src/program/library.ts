// Which program is open, and the menu of the others. The first change to an example or a link makes a new draft.

import { element, find } from "../dom";
import { tell } from "../notice";
import { type Draft, newDraftId, readDrafts, saveDraft } from "./drafts";
import { EXAMPLES } from "./examples";
import { DEFAULTS, type Program, toPlay } from "./program";

const BLANK = { ...DEFAULTS, source: "Main() {\n  \n}\n" };

export class Library {
  readonly #menu = find("programs", HTMLSelectElement);
  readonly #show: (program: Program) => void;
  #current: { name: string; draftId?: string; isExample?: boolean } = { name: "" };
  #hasWarned = false;

  constructor(show: (program: Program) => void) {
    this.#show = show;
    this.#menu.addEventListener("change", () => {
      const [kind, key = ""] = this.#menu.value.split(":");
      const draft = readDrafts().find(({ id }) => kind === "draft" && id === key);
      if (draft) this.openDraft(draft);
      else if (kind === "example") this.openExample(key);
      else if (kind === "new") this.open("untitled", BLANK);
      forgetLink();
    });
  }

  open(name: string, program: Program): void {
    this.#switchTo({ name }, program);
  }

  openExample(name: string): void {
    this.#switchTo({ name, isExample: true }, toPlay(EXAMPLES.get(name) ?? ""));
  }

  openDraft({ id, name, program }: Draft): void {
    this.#switchTo({ name, draftId: id }, program);
  }

  /** Keeps the open program, which has changed. Only a change to the source is worth a new draft. */
  save(program: Program, isNewSource: boolean): void {
    const isNew = this.#current.draftId === undefined;
    if (isNew && !isNewSource) return;
    const id = this.#current.draftId ?? newDraftId();
    try {
      saveDraft({ id, name: this.#current.name, savedAt: Date.now(), program });
    } catch {
      if (!this.#hasWarned) tell("The browser will not store this draft, so a reload would lose it.");
      this.#hasWarned = true;
      return;
    }
    this.#hasWarned = false;
    if (isNew) {
      this.#current = { name: this.#current.name, draftId: id };
      forgetLink();
      this.#fillMenu();
    }
  }

  #switchTo(current: { name: string; draftId?: string; isExample?: boolean }, program: Program): void {
    this.#current = current;
    this.#show(program);
    this.#fillMenu();
  }

  #fillMenu(): void {
    const { name, draftId, isExample } = this.#current;
    const group = (label: string, options: HTMLOptionElement[]) =>
      options.length > 0 ? [Object.assign(element("optgroup", "", ...options), { label })] : [];
    const drafts = readDrafts().map(({ id, name, savedAt }) => {
      const when = new Date(savedAt).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
      return new Option(id === draftId ? `${name} (draft)` : `${name} (draft, ${when})`, `draft:${id}`);
    });
    const examples = Array.from(EXAMPLES.keys(), (example) => new Option(example, `example:${example}`));
    const value = draftId ? `draft:${draftId}` : isExample ? `example:${name}` : "open";
    this.#menu.replaceChildren(
      ...(value === "open" ? [new Option(name, value)] : []),
      new Option("New program", "new"),
      ...group("Your drafts", drafts),
      ...group("Examples", examples),
    );
    this.#menu.value = value;
  }
}

/** Once the page shows something else, a reload must not bring the link's program back. */
export function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
