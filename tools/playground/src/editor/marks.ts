// What the timeline draws in the source: the line that is pointed at, and the state at the chosen moment.

import { type ChangeDesc, type EditorState, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";

import { element } from "../dom";
import type { Place } from "../engine/protocol";

/** A few words at the end of a line. */
export interface Note {
  place: Place;
  /** That of the bar that it stands for. */
  kind: string;
  text: string;
}

const MOST_NOTES_ON_A_LINE = 3;

/** From now on, places refer to the text as it is now. */
export const startRun = StateEffect.define();
const setLit = StateEffect.define<DecorationSet>();
const setNotes = StateEffect.define<DecorationSet>();

const changesSinceRun = StateField.define<ChangeDesc | null>({
  create: () => null,
  update(old, { effects, changes }) {
    if (effects.some((it) => it.is(startRun))) return null;
    return changes.empty ? old : (old?.composeDesc(changes.desc) ?? changes.desc);
  },
});

const layers = [setLit, setNotes].map((set) =>
  StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, docChanged }) =>
      effects.find((it) => it.is(set))?.value ?? (docChanged ? Decoration.none : old),
    provide: (field) => EditorView.decorations.from(field),
  }),
);

export const marks = [changesSinceRun, layers];

class NotesWidget extends WidgetType {
  constructor(readonly notes: Note[]) {
    super();
  }

  override eq({ notes }: NotesWidget): boolean {
    return JSON.stringify(notes) === JSON.stringify(this.notes);
  }

  toDOM(): HTMLElement {
    const notes = element("span", "notes", ...this.notes.map(({ kind, text }) => element("span", kind, text)));
    // The lists of tasks and watches say the same, outside the text.
    notes.ariaHidden = "true";
    return notes;
  }
}

/** Where a place of the run's text is now. */
function current(state: EditorState, { from, to }: Place): Place {
  const changes = state.field(changesSinceRun);
  const start = changes?.mapPos(from, 1) ?? from;
  return { from: start, to: Math.max(start, changes?.mapPos(to, -1) ?? to) };
}

export function lineOf(view: EditorView, place: Place): number {
  return view.state.doc.lineAt(current(view.state, place).from).number;
}

export function light(view: EditorView, places: Place[]): void {
  const lines = places.map((place) => view.state.doc.lineAt(current(view.state, place).from).from);
  const lit = Array.from(new Set(lines), (from) => Decoration.line({ class: "lit" }).range(from));
  view.dispatch({ effects: setLit.of(Decoration.set(lit, true)) });
  if (lines[0] !== undefined) reveal(view, lines[0]);
}

/** Scrolls the editor alone. Scrolling the page would move the timeline from under the pointer. */
function reveal(view: EditorView, offset: number): void {
  const { top, bottom } = view.lineBlockAt(offset);
  const { scrollTop, clientHeight } = view.scrollDOM;
  if (top < scrollTop || bottom + view.defaultLineHeight > scrollTop + clientHeight) {
    view.scrollDOM.scrollTop = top - clientHeight / 2;
  }
}

export function annotate(view: EditorView, notes: Note[]): void {
  const ranges: Range<Decoration>[] = [];
  const byLineEnd = new Map<number, Note[]>();
  for (const note of notes) {
    const { from, to } = current(view.state, note.place);
    const lineEnd = view.state.doc.lineAt(from).to;
    const others = byLineEnd.get(lineEnd) ?? [];
    if (others.length === MOST_NOTES_ON_A_LINE) continue;
    byLineEnd.set(lineEnd, [...others, note]);
    const end = Math.min(to, lineEnd);
    if (from < end) ranges.push(Decoration.mark({ class: `here ${note.kind}` }).range(from, end));
  }
  for (const [lineEnd, onLine] of byLineEnd) {
    ranges.push(Decoration.widget({ widget: new NotesWidget(onLine), side: 1 }).range(lineEnd));
  }
  view.dispatch({ effects: setNotes.of(Decoration.set(ranges, true)) });
}
