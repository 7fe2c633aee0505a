import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentService } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";

import { assistance } from "./assistance";
import { checking } from "./checking";
import { marks } from "./marks";
import { wrapping } from "./wrapping";

/** One step in after an opening bracket, and one out at a closing one. */
const indentation = indentService.of((context, offset) => {
  const { doc } = context.state;
  const line = doc.lineAt(offset);
  const isNewLine = context.simulatedBreak === offset;
  if (!isNewLine && line.number === 1) return 0;
  const above = isNewLine ? doc.sliceString(line.from, offset) : doc.line(line.number - 1).text;
  const opens = /[{(]\s*(\/\/.*)?$/.test(above);
  const closes = /^\s*[})]/.test(context.textAfterPos(offset));
  return Math.max(
    0,
    context.countColumn(above, above.search(/\S|$/)) + context.unit * (Number(opens) - Number(closes)),
  );
});

/** Not in a text, a character or a comment to the line's end, where a bracket need have no partner. */
function isInCode({ doc }: EditorState, offset: number): boolean {
  const before = doc.sliceString(doc.lineAt(offset).from, offset);
  return !/["']|\/\//.test(before.replace(/\/\*.*?\*\/|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/g, ""));
}

const language = EditorState.languageData.of((state, offset) => [
  {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    closeBrackets: { brackets: isInCode(state, offset) ? ["(", "{"] : [] },
    indentOnInput: /^\s*[})]$/,
  },
]);

/** A fresh state, so that Undo does not lead into another program. Tab is left to move the focus. */
export function editorState(source: string, onEdit: () => void): EditorState {
  const extensions: Extension = [
    lineNumbers(),
    highlightActiveLineGutter(),
    highlightSpecialChars(),
    history(),
    language,
    indentation,
    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    checking,
    assistance,
    marks,
    keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
    wrapping,
    EditorView.contentAttributes.of({ "aria-label": "Source", tabindex: "0" }),
    EditorView.updateListener.of(({ docChanged }) => {
      if (docChanged) onEdit();
    }),
  ];
  return EditorState.create({ doc: source, extensions });
}
