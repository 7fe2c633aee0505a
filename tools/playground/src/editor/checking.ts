// Colours, errors and quick fixes, all from the language server's view of the text.

import { type Action, type Diagnostic, forEachDiagnostic, setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, ViewPlugin, type ViewUpdate } from "@codemirror/view";

import { button, element, find } from "../dom";
import { ask } from "../engine/analyser";
import type { Answers } from "../engine/protocol";
import { messageOf } from "../notice";
import { changeOf, colours, placeOf } from "./positions";

/** Colours follow each key, but errors wait until the typing pauses. */
const ERRORS_DELAY_MS = 350;

const setColours = StateEffect.define<DecorationSet>();

const colouring = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((it) => it.is(setColours))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

class Checker {
  readonly #view: EditorView;
  readonly #list = find("problems", HTMLElement);
  #isAsking = false;
  #isDestroyed = false;
  #timer: number | undefined;

  constructor(view: EditorView) {
    this.#view = view;
    this.#list.replaceChildren();
    queueMicrotask(() => void this.#check(0));
  }

  update({ docChanged }: ViewUpdate): void {
    if (!docChanged) return;
    clearTimeout(this.#timer);
    if (!this.#isAsking) void this.#check(ERRORS_DELAY_MS);
  }

  destroy(): void {
    this.#isDestroyed = true;
    clearTimeout(this.#timer);
  }

  async #check(delay: number): Promise<void> {
    const text = this.#view.state.doc;
    this.#isAsking = true;
    const overview = await ask("overview", text.toString()).catch(messageOf);
    this.#isAsking = false;
    if (this.#isDestroyed) return;
    if (this.#view.state.doc !== text) return this.#check(delay);
    if (typeof overview === "string") {
      this.#show([{ from: 0, to: 0, severity: "warning", message: `The program could not be checked. ${overview}` }]);
      return;
    }
    const marks = colours(text, overview).map(({ from, to, name }) => Decoration.mark({ class: name }).range(from, to));
    this.#view.dispatch({ effects: setColours.of(Decoration.set(marks)) });
    this.#timer = window.setTimeout(() => this.#show(diagnosticsOf(text, overview)), delay);
  }

  #show(diagnostics: Diagnostic[]): void {
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
    this.#list.replaceChildren(...diagnostics.map((diagnostic) => problem(this.#view, diagnostic)));
  }
}

function diagnosticsOf(text: Text, { diagnostics, fixes }: Answers["overview"]): Diagnostic[] {
  return diagnostics.map((diagnostic) => {
    const own = fixes.filter((fix) => JSON.stringify(fix.diagnostics[0]) === JSON.stringify(diagnostic));
    const actions = own.map(({ title, edit }): Action => {
      const changes = Object.values(edit.changes).flatMap((edits) => edits.map((one) => changeOf(text, one)));
      const apply = (view: EditorView) => {
        if (view.state.doc === text) view.dispatch({ changes, userEvent: "input.fix" });
        view.focus();
      };
      return { name: title.replaceAll("`", ""), apply };
    });
    const severity = diagnostic.severity === 1 ? "error" : "warning";
    const message = `${severity}[${diagnostic.code}]: ${diagnostic.message}`;
    return { ...placeOf(text, diagnostic.range), severity, message, actions };
  });
}

/** An entry of the list below the editor, which needs no pointer. */
function problem(view: EditorView, { from, to, severity, message, actions = [] }: Diagnostic): HTMLElement {
  const visit = button(`Line ${view.state.doc.lineAt(from).number}`, "plain", () => {
    view.dispatch({ selection: { anchor: Math.min(from, view.state.doc.length) }, scrollIntoView: true });
    view.focus();
  });
  const fixes = actions.map((action) => button(action.name, "", () => action.apply(view, from, to)));
  return element("li", severity, visit, element("span", "message", message), ...fixes);
}

function fixThisLine(view: EditorView): boolean {
  const line = view.state.doc.lineAt(view.state.selection.main.head);
  const fixes: (() => void)[] = [];
  forEachDiagnostic(view.state, ({ actions: [action] = [] }, from, to) => {
    if (action && from <= line.to && line.from <= to) fixes.push(() => action.apply(view, from, to));
  });
  fixes[0]?.();
  return true;
}

export const checking = [colouring, ViewPlugin.fromClass(Checker), keymap.of([{ key: "Mod-.", run: fixThisLine }])];
