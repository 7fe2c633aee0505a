// Between the language server's positions and the editor's offsets.

import type { Text } from "@codemirror/state";

import type { Answers, Edit, Place, Position, Range } from "../engine/protocol";

export function positionAt(text: Text, offset: number): Position {
  const line = text.lineAt(offset);
  return { line: line.number - 1, character: offset - line.from };
}

function offsetAt(text: Text, { line, character }: Position): number {
  return Math.min(text.line(Math.min(line + 1, text.lines)).from + character, text.length);
}

export function placeOf(text: Text, { start, end }: Range): Place {
  return { from: offsetAt(text, start), to: offsetAt(text, end) };
}

export function changeOf(text: Text, { range, newText }: Edit): Place & { insert: string } {
  return { ...placeOf(text, range), insert: newText };
}

/** The semantic tokens in order, each with the class that colours it. */
export function colours(text: Text, { tokens: { data }, legend }: Answers["overview"]): (Place & { name: string })[] {
  const found = [];
  const position = { line: 0, character: 0 };
  for (let index = 0; index < data.length; index += 5) {
    const [lines = 0, characters = 0, length = 0, type = 0] = data.slice(index, index + 4);
    position.line += lines;
    position.character = characters + (lines === 0 ? position.character : 0);
    const from = offsetAt(text, position);
    found.push({ from, to: from + length, name: `token-${legend.tokenTypes[type] ?? ""}` });
  }
  return found;
}
