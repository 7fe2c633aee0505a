// The repository's own documentation, which is loaded when the guide is first opened.

import extensions from "../../../../docs/extensions.md?raw";
import language from "../../../../docs/language.md?raw";
import prelude from "../../../../docs/prelude.md?raw";
import tutorial from "../../../../docs/tutorial.md?raw";
import { asTour } from "./tour";

export interface Chapter {
  title: string;
  text: string;
}

/** By the names of their files. */
export const PAGES: Record<string, Chapter[] | undefined> = {
  tutorial: chapters(asTour(tutorial)),
  prelude: chapters(prelude),
  language: chapters(language),
  extensions: chapters(extensions),
};

/** One for each `##` heading. What stands before the first goes with it. */
function chapters(page: string): Chapter[] {
  const [opening = "", ...rest] = page.replace(/^<!--[^]*?-->$/gm, "").split(/^(?=## )/m);
  return rest.map((text, index) => ({
    title: text.slice("## ".length, text.indexOf("\n")).replaceAll("`", ""),
    text: index === 0 ? opening + text : text,
  }));
}
