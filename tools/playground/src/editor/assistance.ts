// Completion, hover, the parameters of a call, and formatting.

import {
  autocompletion,
  closeCompletion,
  type CompletionContext,
  type CompletionResult,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { type EditorState, Prec, StateEffect, StateField } from "@codemirror/state";
import { activateHover, EditorView, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";

import { element } from "../dom";
import { ask } from "../engine/analyser";
import type { Answers } from "../engine/protocol";
import { markdown } from "../markdown";
import { messageOf, tell } from "../notice";
import { changeOf, placeOf, positionAt } from "./positions";

/** By the protocol's numbers. */
const KINDS: Record<number, string> = { 3: "function", 6: "variable", 14: "keyword" };
const LONGEST_WORD = 250;

/** Nothing if the checker fails, which the list of problems reports. */
function askAt<Topic extends keyof Answers>(topic: Topic, { doc }: EditorState, offset: number) {
  return ask(topic, doc.toString(), positionAt(doc, offset)).catch(() => null);
}

const explanation = (text: string) => element("div", "prose explanation", ...markdown(text));

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const word = context.matchBefore(/\p{XID_Continue}+/u);
  if (word ? /^\d/.test(word.text) : !context.explicit) return null;
  // A new name is none of those that could be offered.
  if (context.matchBefore(/(?<!\p{XID_Continue})var\s+\p{XID_Continue}*/u)) return null;
  const items = await askAt("completion", context.state, context.pos);
  const options = (items ?? []).map(({ label, kind, detail, sortText, documentation }) => ({
    label,
    type: KINDS[kind],
    detail: detail.startsWith(label) ? detail.slice(label.length) : undefined,
    sortText,
    info: documentation && (() => explanation(documentation.value)),
  }));
  return { from: word?.from ?? context.pos, options, validFor: /^\p{XID_Continue}*$/u };
}

/** Enter takes a completion only if that changes something. After a word that is typed out, it ends the line. */
function closeIfTypedOut(view: EditorView): false {
  const { head } = view.state.selection.main;
  const [word] = /\p{XID_Continue}*$/u.exec(view.state.sliceDoc(Math.max(0, head - LONGEST_WORD), head)) ?? [];
  if (selectedCompletion(view.state)?.label === word) closeCompletion(view);
  return false;
}

const hovering = hoverTooltip(
  async ({ state }, offset) => {
    const hover = await askAt("hover", state, offset);
    if (!hover) return null;
    const { from, to } = placeOf(state.doc, hover.range);
    return { pos: from, end: to, create: () => ({ dom: explanation(hover.contents.value) }) };
  },
  { hideOnChange: true },
);

const setSignature = StateEffect.define<Tooltip | null>();

/** It appears while a call is typed, and goes when the cursor is moved. */
const signature = StateField.define<Tooltip | null>({
  create: () => null,
  update(old, { effects, selection, docChanged, changes }) {
    const effect = effects.find((it) => it.is(setSignature));
    if (effect) return effect.value;
    return old && docChanged ? { ...old, pos: changes.mapPos(old.pos) } : selection ? null : old;
  },
  provide: (field) => showTooltip.from(field),
});

async function showSignature(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const help = await askAt("signature", view.state, selection.main.head);
  if (view.state.doc !== doc) return;
  let tooltip: Tooltip | null = null;
  if (help && view.hasFocus) {
    const { label, parameters } = help.signatures[0];
    const [from, to] = parameters[help.activeParameter]?.label ?? [0, 0];
    const dom = element(
      "div",
      "signature",
      label.slice(0, from),
      element("b", "", label.slice(from, to)),
      label.slice(to),
    );
    tooltip = { pos: selection.main.head, above: true, create: () => ({ dom }) };
  }
  view.dispatch({ effects: setSignature.of(tooltip) });
}

export async function format(view: EditorView): Promise<void> {
  const { doc, selection } = view.state;
  const edits = await ask("formatting", doc.toString()).catch(messageOf);
  if (edits === null || typeof edits === "string") {
    tell("format", edits ?? "A program with a syntax error cannot be formatted.");
  } else if (view.state.doc === doc && edits.length > 0) {
    const changes = view.state.changes(edits.map((edit) => changeOf(doc, edit)));
    const anchor = Math.min(selection.main.head, changes.newLength);
    view.dispatch({ changes, selection: { anchor }, userEvent: "format" });
  }
}

const startFormat = (view: EditorView) => (void format(view), true);

/** There Option changes the character, which CodeMirror then takes for text. */
function isFormatOnMac({ code, shiftKey, altKey, ctrlKey, metaKey }: KeyboardEvent): boolean {
  return code === "KeyF" && shiftKey && altKey && !ctrlKey && !metaKey;
}

export const assistance = [
  Prec.highest(keymap.of([{ key: "Enter", run: closeIfTypedOut }])),
  autocompletion({ override: [complete], icons: false }),
  hovering,
  signature,
  EditorView.focusChangeEffect.of(() => setSignature.of(null)),
  EditorView.updateListener.of(({ view, docChanged, transactions }) => {
    const isTyping = transactions.some((it) => it.isUserEvent("input.type"));
    if (isTyping || (docChanged && view.state.field(signature))) void showSignature(view);
  }),
  keymap.of([
    { key: "Shift-Alt-f", run: startFormat },
    { any: (view, event) => isFormatOnMac(event) && startFormat(view) },
    { key: "F1", run: (view) => (activateHover(view, view.state.selection.main.head, 1), true) },
  ]),
];
