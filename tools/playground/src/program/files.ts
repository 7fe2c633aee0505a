// Programs as `.sw` files: saving one, and opening those that are chosen or dropped, each as a new draft.

import { element, find, onClick } from "../dom";
import { decode } from "../engine/analyser";
import { messageOf, tell } from "../notice";
import type { Library } from "./library";
import { forgetLink } from "./link";
import { toPlay } from "./program";

/** The compiler's own limit. */
const MOST_BYTES = 16 << 20;
const SUFFIX = /\.sw$/i;
/** A browser may read a download's data long after the click. */
const DOWNLOAD_MS = 60_000;

export function saveFile(name: string, source: string): void {
  const href = URL.createObjectURL(new Blob([source], { type: "application/octet-stream" }));
  Object.assign(element("a"), { href, download: `${name.replace(SUFFIX, "")}.sw` }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}

export function offerFiles(library: Library): void {
  const chooser = find("chooser", HTMLInputElement);
  onClick("save", () => {
    if (library.opened) saveFile(library.opened.name, library.opened.program.source);
  });
  onClick("open", () => chooser.click());
  chooser.addEventListener("change", () => {
    void openFiles(library, [...(chooser.files ?? [])]);
    // Or the same file could not be chosen again.
    chooser.value = "";
  });

  // This comes before the editor, which would put the file's text into the open program.
  for (const type of ["dragover", "drop"] as const) {
    const take = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (type === "drop") void openFiles(library, [...event.dataTransfer.files]);
    };
    addEventListener(type, take, { capture: true });
  }
}

async function openFiles(library: Library, files: File[]): Promise<void> {
  const remarks: string[] = [];
  for (const file of files) {
    try {
      if (file.size > MOST_BYTES) throw new Error("A program can have at most 16 MiB.");
      const { text, isMalformed } = await decode(new Uint8Array(await file.arrayBuffer()));
      if (text.includes("\0") && !SUFFIX.test(file.name)) throw new Error("It is not text.");
      forgetLink();
      library.openAsDraft(file.name.replace(SUFFIX, "") || "untitled", toPlay(text.replace(/\r\n?/g, "\n")));
      if (isMalformed)
        remarks.push(`Some of “${file.name}” is neither UTF-8 nor UTF-16, so check its accented letters.`);
    } catch (error) {
      remarks.push(`“${file.name}” could not be opened. ${messageOf(error)}`);
    }
  }
  if (remarks.length > 0) tell("file", remarks.join(" "));
}
