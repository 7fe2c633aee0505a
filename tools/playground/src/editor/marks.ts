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

type Label = Omit<Note, "place">;

const MOST_LABELS_ON_A_LINE = 2;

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
  constructor(readonly labels: Label[]) {
    super();
  }

  override eq({ labels }: NotesWidget): boolean {
    return JSON.stringify(labels) === JSON.stringify(this.labels);
  }

  toDOM(): HTMLElement {
    const notes = element("span", "notes", ...this.labels.map(({ kind, text }) => element("span", kind, text)));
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

/** Puts the cursor there, for a visitor who has asked to go. */
export function visit(view: EditorView, place: Place): void {
  view.dispatch({ selection: { anchor: current(view.state, place).from }, scrollIntoView: true });
  view.focus();
}

export function light(view: EditorView, places: Place[]): void {
  const lines = places.map((place) => view.state.doc.lineAt(current(view.state, place).from).from);
  const lit = Array.from(new Set(lines), (from) => Decoration.line({ class: "lit" }).range(from));
  view.dispatch({ effects: setLit.of(Decoration.set(lit, true)) });
  reveal(view, places.slice(0, 1));
}

/**
 * Brings the last of the places into sight, unless one of them is there. It scrolls the editor alone, since scrolling
 * the page would move the timeline from under the pointer.
 */
export function reveal(view: EditorView, places: Place[]): void {
  const lines = places.map((place) => view.lineBlockAt(current(view.state, place).from));
  const { scrollTop, clientHeight } = view.scrollDOM;
  const lowest = scrollTop + clientHeight - view.defaultLineHeight;
  const last = lines.at(-1);
  if (last && !lines.some(({ top, bottom }) => top >= scrollTop && bottom <= lowest)) {
    view.scrollDOM.scrollTop = last.top - clientHeight / 2;
  }
}

/** Many tasks can be at one line. Notes that say the same are counted, and so are those that have no room. */
function labelsOf(notes: Note[]): Label[] {
  const groups = new Map<string, Label & { count: number }>();
  for (const { kind, text } of notes) groups.set(text, { kind, text, count: (groups.get(text)?.count ?? 0) + 1 });
  const shown = [...groups.values()].slice(0, MOST_LABELS_ON_A_LINE);
  const labels = shown.map(({ kind, text, count }) => ({ kind, text: count > 1 ? `${text} ×${count}` : text }));
  const rest = shown.reduce((left, { count }) => left - count, notes.length);
  return rest > 0 ? [...labels, { kind: "more", text: `+${rest}` }] : labels;
}

export function annotate(view: EditorView, notes: Note[]): void {
  const ranges: Range<Decoration>[] = [];
  const byLineEnd = new Map<number, Note[]>();
  for (const note of notes) {
    const { from, to } = current(view.state, note.place);
    const lineEnd = view.state.doc.lineAt(from).to;
    const others = byLineEnd.get(lineEnd) ?? [];
    const isMarked = others.some(({ place }) => place.from === note.place.from);
    others.push(note);
    byLineEnd.set(lineEnd, others);
    const end = Math.min(to, lineEnd);
    if (from < end && !isMarked) ranges.push(Decoration.mark({ class: `here ${note.kind}` }).range(from, end));
  }
  for (const [lineEnd, onLine] of byLineEnd) {
    ranges.push(Decoration.widget({ widget: new NotesWidget(labelsOf(onLine)), side: 1 }).range(lineEnd));
  }
  view.dispatch({ effects: setNotes.of(Decoration.set(ranges, true)) });
}
