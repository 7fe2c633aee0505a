// The playground: joins the editor, the programs, the stage and the guide.

import { EditorView } from "@codemirror/view";

import { find, onClick } from "./dom";
import { format } from "./editor/assistance";
import { editorState } from "./editor/editor";
import { Guide } from "./guide/guide";
import { dismiss, messageOf, tell } from "./notice";
import { readDrafts } from "./program/drafts";
import { FIRST_EXAMPLE } from "./program/examples";
import { forgetLink, Library } from "./program/library";
import { decodeLink } from "./program/link";
import { type Program, toPlay } from "./program/program";
import { Settings } from "./program/settings";
import { offerSharing } from "./program/share";
import { Stage } from "./running/stage";
import { offerThemes } from "./theme";

const editor = new EditorView({ parent: find("editor", HTMLElement), state: editorState("", onEdit) });
const stage = new Stage(editor);
const settings = new Settings(() => {
  stage.setSpeed(settings.values.speed);
  library.save(current(), false);
});
const library = new Library(({ source, ...values }) => {
  dismiss();
  editor.setState(editorState(source, onEdit));
  editor.scrollDOM.scrollTo(0, 0);
  settings.values = values;
  stage.reset();
});

function current(): Program {
  return { source: editor.state.doc.toString(), ...settings.values };
}

function onEdit(): void {
  stage.player.pause();
  library.save(current(), true);
}

function run(): void {
  stage.run(current());
}

/** Whether the address holds a program, which is then shown and not run. */
async function openLink(): Promise<boolean> {
  if (location.hash.length <= 1) return false;
  library.open("shared program", await decodeLink(location.hash));
  return true;
}

function openLatest(): void {
  const [draft] = readDrafts();
  if (draft) library.openDraft(draft);
  else library.openExample(FIRST_EXAMPLE);
}

async function start(): Promise<void> {
  try {
    if (await openLink()) return;
  } catch (error) {
    openLatest();
    tell(messageOf(error));
    return;
  }
  openLatest();
  if (readDrafts().length > 0) return;
  // A newcomer sees at once what the page is for.
  stage.run(current(), () => {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) stage.player.play();
  });
}

new Guide((title, source) => {
  forgetLink();
  library.open(title, toPlay(source));
  find("editor", HTMLElement).scrollIntoView({ block: "nearest" });
  run();
});
offerThemes();
offerSharing(current);
onClick("run", run);
onClick("stop", () => stage.stop());
onClick("format", () => void format(editor));
addEventListener("hashchange", () => void openLink().catch((error: unknown) => tell(messageOf(error))));
// This comes before the editor's own use of the key, and Escape after it.
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  },
  { capture: true },
);
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !event.defaultPrevented && !find("sharing", HTMLDialogElement).open) stage.stop();
});
void start();
