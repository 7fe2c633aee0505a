// The playground: joins the editor, the programs, the stage and the guide.

import { EditorView } from "@codemirror/view";

import { find, onClick } from "./dom";
import { format } from "./editor/assistance";
import { editorState } from "./editor/editor";
import { Guide } from "./guide/guide";
import { messageOf, tell } from "./notice";
import { Drafts } from "./program/drafts";
import { FIRST_EXAMPLE } from "./program/examples";
import { offerFiles } from "./program/files";
import { Library } from "./program/library";
import { decodeLink, forgetLink } from "./program/link";
import { Menu } from "./program/menu";
import { type Program, toPlay } from "./program/program";
import { Settings } from "./program/settings";
import { offerSharing } from "./program/share";
import { Shelf } from "./program/shelf";
import { Stage } from "./running/stage";
import { offerShortcuts } from "./shortcuts";
import { offerThemes } from "./theme";

offerThemes();
const editor = new EditorView({ parent: find("editor", HTMLElement), state: editorState("", onEdit) });
const stage = new Stage(editor, (isBusy) => settings.lock(isBusy));
const settings = new Settings(() => {
  stage.setSpeed(settings.values.speed);
  library.change(current());
});
const drafts = new Drafts();
const library = new Library(drafts, (program) => {
  editor.setState(editorState(program.source, onEdit));
  editor.scrollDOM.scrollTo(0, 0);
  settings.values = program;
  stage.reset(program);
  menu.fill();
});
const menu = new Menu(drafts, library);

function current(): Program {
  return { source: editor.state.doc.toString(), ...settings.values };
}

function onEdit(): void {
  stage.player.pause();
  library.change(current());
}

function run(): void {
  stage.run(current());
  // Where the panels are stacked, the output may be off the screen.
  find("console", HTMLElement).scrollIntoView({ block: "start" });
}

/** A link's program is shown and not run. */
async function openLink(): Promise<void> {
  try {
    library.open("shared program", await decodeLink(location.hash));
  } catch (error) {
    if (!library.opened && !library.resume()) library.openExample(FIRST_EXAMPLE);
    tell("link", messageOf(error));
  }
}

/** A newcomer sees at once what the page is for. */
function welcome(): void {
  library.openExample(FIRST_EXAMPLE);
  stage.run(current(), () => {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) stage.player.play();
  });
}

new Guide((title, source) => {
  forgetLink();
  library.open(title, toPlay(source));
  run();
});
new Shelf(drafts, library);
offerFiles(library);
offerSharing(current);
offerShortcuts({ run, stop: () => stage.stop() });
onClick("run", run);
onClick("stop", () => stage.stop());
onClick("format", () => void format(editor));
addEventListener("hashchange", () => {
  if (location.hash) void openLink();
});

if (location.hash) void openLink();
else if (!library.resume()) welcome();
