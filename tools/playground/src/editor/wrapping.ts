// A long line wraps under its own start, so that the indentation can still be read in a narrow editor.

import type { Range } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, ViewPlugin } from "@codemirror/view";

/** Deeper than this, too little of a phone's width would be left. */
const MOST_COLUMNS = 16;

function indents({ viewport, state }: EditorView): DecorationSet {
  const ranges: Range<Decoration>[] = [];
  for (let from = viewport.from; from < viewport.to;) {
    const line = state.doc.lineAt(from);
    const style = `--indent: ${Math.min(line.text.search(/[^ ]|$/), MOST_COLUMNS)}ch`;
    ranges.push(Decoration.line({ attributes: { style } }).range(line.from));
    from = line.to + 1;
  }
  return Decoration.set(ranges);
}

export const wrapping = [
  EditorView.lineWrapping,
  ViewPlugin.define(
    (view) => ({
      decorations: indents(view),
      update({ docChanged, viewportChanged }) {
        if (docChanged || viewportChanged) this.decorations = indents(view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  ),
];
