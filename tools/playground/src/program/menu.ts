// The menu of drafts and examples.

import { element, find } from "../dom";
import { type Drafts, whenSaved } from "./drafts";
import { EXAMPLES } from "./examples";
import type { Library } from "./library";
import { forgetLink } from "./link";
import { DEFAULTS } from "./program";

const BLANK = { ...DEFAULTS, source: "Main() {\n  \n}\n" };

export class Menu {
  readonly #select = find("programs", HTMLSelectElement);
  readonly #drafts: Drafts;
  readonly #library: Library;

  constructor(drafts: Drafts, library: Library) {
    this.#drafts = drafts;
    this.#library = library;
    drafts.onChange(() => this.fill());
    this.#select.addEventListener("change", () => {
      const [kind, key = ""] = this.#select.value.split(":");
      const draft = kind === "draft" && drafts.get(key);
      if (draft) library.openDraft(draft);
      else if (kind === "example") library.openExample(key);
      else if (kind === "new") library.open("untitled", BLANK);
      forgetLink();
    });
  }

  fill(): void {
    const { name = "", draftId, isExample } = this.#library.opened ?? {};
    const all = this.#drafts.all;
    const drafts = all.map((draft) => {
      const label = `${draft.name} (${draft.id === draftId ? "draft" : `draft, ${whenSaved(draft)}`})`;
      return new Option(label, `draft:${draft.id}`);
    });
    const examples = Array.from(EXAMPLES.keys(), (example) => new Option(example, `example:${example}`));
    const value = all.some(({ id }) => id === draftId) ? `draft:${draftId}` : isExample ? `example:${name}` : "open";
    this.#select.replaceChildren(
      ...(value === "open" ? [new Option(draftId === undefined ? name : `${name} (deleted)`, value)] : []),
      new Option("New program", "new"),
      ...group("Your drafts", drafts),
      ...group("Examples", examples),
    );
    this.#select.value = value;
  }
}

function group(label: string, options: HTMLOptionElement[]): HTMLElement[] {
  return options.length > 0 ? [Object.assign(element("optgroup", "", ...options), { label })] : [];
}
