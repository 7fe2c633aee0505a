// The program's output. An editor shows it, since that draws only the part that is in sight.

import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, highlightSpecialChars } from "@codemirror/view";

import { element, find } from "../dom";

const setWritten = StateEffect.define<number>();

/** Fades what is not yet written at the chosen moment. */
const unwritten = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, { effects, newDoc: { length } }) {
    const from = effects.find((it) => it.is(setWritten))?.value;
    if (from === undefined) return old;
    return from < length
      ? Decoration.set(Decoration.mark({ class: "unwritten" }).range(from, length))
      : Decoration.none;
  },
  provide: (field) => EditorView.decorations.from(field),
});

const extensions = [
  unwritten,
  EditorState.readOnly.of(true),
  // A carriage return must keep its place in the count.
  EditorState.lineSeparator.of("\n"),
  EditorView.editable.of(false),
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": "Output", tabindex: "0" }),
  highlightSpecialChars({ render: (_code, _name, symbol) => element("span", "control", symbol) }),
];

export class Output {
  readonly #view = new EditorView({ parent: find("output", HTMLElement), extensions });
  #written = 0;

  constructor() {
    const enlarge = find("enlarge", HTMLButtonElement);
    enlarge.addEventListener("click", () => (enlarge.ariaPressed = String(enlarge.ariaPressed !== "true")));
  }

  clear(): void {
    this.#view.setState(EditorState.create({ extensions }));
    this.#written = 0;
  }

  append(text: string): void {
    if (!text) return;
    this.#view.dispatch({ changes: { from: this.#view.state.doc.length, insert: text } });
    this.showUpTo(Infinity);
  }

  showUpTo(units: number): void {
    const written = Math.min(units, this.#view.state.doc.length);
    if (written === this.#written) return;
    this.#written = written;
    this.#view.dispatch({ effects: setWritten.of(written) });
    // The output alone is scrolled, never the page.
    this.#view.requestMeasure({
      key: this,
      read(view) {
        const { from, length, top, height } = view.lineBlockAt(Math.min(written, view.state.doc.length));
        const bottom = top + (length > 0 ? (height * (written - from)) / length : height);
        return bottom + view.defaultLineHeight - view.scrollDOM.clientHeight;
      },
      write: (top, view) => view.scrollDOM.scrollTo({ top }),
    });
  }
}
