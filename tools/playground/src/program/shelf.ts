// The dialog in which drafts are named, compared and deleted, and the warning about those that are not stored.

import { button, element, find, onClick } from "../dom";
import { tell, withdraw } from "../notice";
import { type Draft, type Drafts, whenSaved } from "./drafts";
import { saveFile } from "./files";
import type { Library } from "./library";
import { forgetLink } from "./link";

const LONGEST_NAME = 80;
const PREVIEW_LENGTH = 200;

export class Shelf {
  readonly #dialog = find("shelf", HTMLDialogElement);
  readonly #list = find("draft-list", HTMLElement);
  readonly #drafts: Drafts;
  readonly #library: Library;
  /** They can be brought back until the page is left. */
  readonly #deleted = new Map<string, Draft>();

  constructor(drafts: Drafts, library: Library) {
    this.#drafts = drafts;
    this.#library = library;
    onClick("drafts", () => this.#open());
    drafts.onChange(() => this.#warn());
    addEventListener("storage", () => {
      if (this.#dialog.open) this.#fill();
    });
    addEventListener("beforeunload", (event) => {
      if (drafts.unstored.length > 0) event.preventDefault();
    });
  }

  #open(): void {
    this.#fill();
    this.#dialog.showModal();
  }

  #warn(): void {
    const names = this.#drafts.unstored.map(({ name }) => `“${name}”`);
    if (names.length === 0) {
      withdraw("storage");
      return;
    }
    const message =
      `The browser will not store ${new Intl.ListFormat("en").format(names)}, so closing this tab would lose your ` +
      "changes. Save them as files, or delete other drafts.";
    tell(
      "storage",
      message,
      button("Show drafts", "", () => this.#open()),
    );
  }

  /** `focusOn` is the id of the draft whose button was pressed, and is now replaced. */
  #fill(focusOn?: string): void {
    const kept = this.#drafts.all;
    for (const { id } of kept) this.#deleted.delete(id);
    const all = [...kept, ...this.#deleted.values()].sort((one, other) => other.savedAt - one.savedAt);
    const rows = all.map((draft) => (this.#deleted.has(draft.id) ? this.#deletedRow(draft) : this.#row(draft)));
    this.#list.replaceChildren(...rows);
    rows[all.findIndex(({ id }) => id === focusOn)]?.querySelector("button")?.focus();
  }

  #row(draft: Draft): HTMLElement {
    const { id, program } = draft;
    const latest = () => this.#drafts.get(id) ?? draft;
    const name = Object.assign(element("input"), { value: draft.name, maxLength: LONGEST_NAME, ariaLabel: "Name" });
    name.addEventListener("input", () => this.#drafts.save({ ...latest(), name: name.value.trim() || draft.name }));
    name.addEventListener("change", () => (name.value = latest().name));

    const open = button("Open", "", () => {
      forgetLink();
      this.#library.openDraft(latest());
      this.#dialog.close();
    });
    const save = button("Save", "", () => saveFile(latest().name, latest().program.source));
    const remove = button("Delete", "", () => {
      this.#deleted.set(id, latest());
      this.#drafts.delete(id);
      this.#fill(id);
    });

    const lines = program.source.trimEnd().split("\n").length;
    const facts = [
      whenSaved(draft),
      `${lines} line${lines === 1 ? "" : "s"}`,
      id === this.#library.opened?.draftId && "open in this tab",
      this.#drafts.unstored.some((it) => it.id === id) && "not stored",
    ];
    const about = element("p", "", facts.filter(Boolean).join(" · "));
    return element("li", "", name, open, save, remove, about, element("code", "", previewOf(program.source)));
  }

  #deletedRow(draft: Draft): HTMLElement {
    const undo = button("Undo", "", () => {
      this.#drafts.save(draft);
      this.#fill(draft.id);
    });
    return element("li", "deleted", element("span", "", `“${draft.name}” is deleted.`), undo);
  }
}

/** Its first code, on one line. The comments above that are the same in every draft of an example. */
function previewOf(source: string): string {
  return source
    .replace(/^[ \t]*\/\/.*/gm, "")
    .replace(/\s+/g, " ")
    .trim()
    .slice(0, PREVIEW_LENGTH);
}
