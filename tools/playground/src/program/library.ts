// Which program this tab has open, and where its changes go. They never replace anything that the tab has not seen.

import { tell, withdrawPassing } from "../notice";
import { recall, remember } from "../tab";
import type { Draft, Drafts } from "./drafts";
import { EXAMPLES } from "./examples";
import { forgetLink } from "./link";
import { isSame, type Program, programFrom, toPlay } from "./program";

export interface Opened {
  name: string;
  /** As this tab last read or changed it. */
  program: Program;
  isExample?: boolean;
  draftId?: string;
  /** Whether the draft holds work that was done in this tab. */
  isEdited?: boolean;
}

export class Library {
  readonly #drafts: Drafts;
  readonly #show: (program: Program) => void;
  #opened: Opened | undefined;

  constructor(drafts: Drafts, show: (program: Program) => void) {
    this.#drafts = drafts;
    this.#show = show;
    // A reload must not bring back a draft that the visitor has deleted.
    drafts.onChange(() => {
      if (this.#opened?.isEdited && !this.#draft) this.#note({ ...this.#opened, isEdited: false });
    });
  }

  get opened(): Opened | undefined {
    return this.#opened && { ...this.#opened, name: this.#draft?.name ?? this.#opened.name };
  }

  open(name: string, program: Program): void {
    this.#switchTo({ name, program });
  }

  openExample(name: string): void {
    this.#switchTo({ name, program: toPlay(EXAMPLES.get(name) ?? ""), isExample: true });
  }

  openDraft({ id, name, program }: Draft): void {
    this.#switchTo({ name, program, draftId: id });
  }

  openAsDraft(name: string, program: Program): void {
    const draft = this.#drafts.make(name, program);
    this.#drafts.save(draft);
    this.#switchTo({ name: draft.name, program, draftId: draft.id, isEdited: true });
  }

  /** Opens what this tab had before a reload, or else the latest draft. False if there is neither. */
  resume(): boolean {
    const before = recallOpened();
    const draft = before ? this.#drafts.get(before.draftId ?? "") : this.#drafts.all[0];
    if (draft && !before?.isEdited) {
      this.openDraft(draft);
    } else if (before) {
      this.#switchTo(before);
      // Another tab has changed the draft since, or there was no room for it.
      if (before.isEdited && !(draft && isSame(draft.program, before.program))) this.#keep(before, before.program);
    }
    return this.#opened !== undefined;
  }

  /** Keeps a change to the open program. Only what is typed, in the source or the input, is worth a new draft. */
  change(program: Program): void {
    const { opened } = this;
    if (!opened) return;
    forgetLink();
    // The notice of a new draft would otherwise last for one key.
    withdrawPassing("tabs");
    const isTyped = program.source !== opened.program.source || program.input !== opened.program.input;
    if (isTyped || this.#draft) this.#keep(opened, program);
    else this.#note({ ...opened, program });
  }

  get #draft(): Draft | undefined {
    return this.#drafts.get(this.#opened?.draftId ?? "");
  }

  #keep({ name, program: seen }: Opened, program: Program): void {
    const old = this.#draft;
    const isOwn = old && isSame(old.program, seen);
    const draft = isOwn ? { ...old, program, savedAt: Date.now() } : this.#drafts.make(name, program);
    this.#note({ name: draft.name, program, draftId: draft.id, isEdited: true });
    this.#drafts.save(draft);
    if (old && !isOwn)
      tell("tabs", `“${old.name}” differs from what this tab had, so this is kept as “${draft.name}”.`);
  }

  #switchTo(opened: Opened): void {
    withdrawPassing();
    this.#note(opened);
    this.#show(opened.program);
  }

  #note(opened: Opened): void {
    this.#opened = opened;
    remember("program", opened);
  }
}

function recallOpened(): Opened | undefined {
  const { name, isExample, draftId, isEdited, ...rest } = recall("program");
  const program = programFrom(rest.program);
  if (!program || typeof name !== "string") return undefined;
  return {
    name,
    program,
    isExample: isExample === true && EXAMPLES.has(name),
    draftId: typeof draftId === "string" ? draftId : undefined,
    isEdited: isEdited === true,
  };
}
