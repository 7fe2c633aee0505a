// The panel beside the editor: the tutorial as a tour, the prelude's reference, and the language with its extensions.

import { Text } from "@codemirror/state";

import { button, element, find, onClick } from "../dom";
import { colours } from "../editor/positions";
import { ask } from "../engine/analyser";
import { markdown } from "../markdown";
import { messageOf, tell, withdraw } from "../notice";
import { recall, remember } from "../tab";
import type { Chapter } from "./pages";

const LINK = /^(?:(tutorial|prelude|language|extensions)\.md)?(?:#(.*))?$/;

/** Where the reader is on a page. */
interface Bookmark {
  title: string;
  scrollTop: number;
}

export class Guide {
  readonly #panel = find("guide", HTMLElement);
  readonly #body = find("chapter", HTMLElement);
  readonly #menu = find("chapters", HTMLSelectElement);
  readonly #tabs = Array.from(document.querySelectorAll<HTMLButtonElement>("button[data-page]"));
  readonly #runBlock: (title: string, source: string) => void;
  readonly #bookmarks = new Map<string, Bookmark>();
  #page = "";
  #chapters: Chapter[] = [];

  constructor(runBlock: (title: string, source: string) => void) {
    this.#runBlock = runBlock;
    for (const tab of this.#tabs) {
      const page = tab.dataset.page ?? "";
      tab.addEventListener("click", () => (page === this.#page ? this.#close() : this.#open(page)));
    }
    onClick("close-guide", () => this.#close());
    onClick("previous-chapter", () => this.#turnTo(this.#menu.selectedIndex - 1));
    onClick("next-chapter", () => this.#turnTo(this.#menu.selectedIndex + 1));
    this.#menu.addEventListener("change", () => this.#turnTo(this.#menu.selectedIndex));
    this.#body.addEventListener("scroll", () => this.#mark());
    this.#resume();
  }

  /** Goes back to where the reader was before a reload. */
  #resume(): void {
    const { page, bookmarks } = recall("guide");
    for (const [name, bookmark] of Object.entries({ ...(bookmarks as Record<string, Partial<Bookmark> | null>) })) {
      this.#bookmarks.set(name, { title: String(bookmark?.title), scrollTop: Number(bookmark?.scrollTop) });
    }
    if (typeof page === "string" && page) this.#open(page);
  }

  #mark(): void {
    const title = this.#chapters[this.#menu.selectedIndex]?.title;
    if (this.#page && title) this.#bookmarks.set(this.#page, { title, scrollTop: this.#body.scrollTop });
    remember("guide", { page: this.#page, bookmarks: Object.fromEntries(this.#bookmarks) });
  }

  #open(page: string, anchor?: string): void {
    import("./pages").then(
      ({ PAGES }) => {
        withdraw("guide");
        this.#select(page);
        this.#chapters = PAGES[page] ?? [];
        this.#menu.replaceChildren(...this.#chapters.map(({ title }) => new Option(title)));
        const anchored = this.#chapters.findIndex(({ title }) => slug(title) === anchor);
        const bookmark = this.#bookmarks.get(page);
        const marked = this.#chapters.findIndex(({ title }) => title === bookmark?.title);
        if (anchored >= 0 || marked < 0) this.#turnTo(Math.max(anchored, 0));
        else this.#turnTo(marked, bookmark?.scrollTop);
        this.#body.focus();
      },
      (error: unknown) => tell("guide", `The guide could not be loaded: ${messageOf(error)}`),
    );
  }

  #close(): void {
    // The extensions are reached by links, and have no tab.
    (this.#tabs.find((tab) => tab.dataset.page === this.#page) ?? this.#tabs.at(-1))?.focus();
    this.#select("");
    this.#mark();
  }

  #select(page: string): void {
    this.#page = page;
    this.#panel.hidden = !page;
    for (const tab of this.#tabs) tab.ariaExpanded = String(tab.dataset.page === page);
  }

  #turnTo(index: number, scrollTop = 0): void {
    const chapter = this.#chapters[index];
    if (!chapter) return;
    this.#menu.selectedIndex = index;
    const content = markdown(chapter.text, {
      code: (text, language) => (language.startsWith("stopwatch") ? this.#block(chapter.title, text) : verbatim(text)),
      link: (address, words) => this.#link(address, words),
    });
    const next = this.#chapters[index + 1];
    const onward =
      next &&
      button(`Next: ${next.title}`, "onward", () => {
        this.#turnTo(index + 1);
        this.#body.focus();
      });
    this.#body.replaceChildren(...content, onward ?? "");
    this.#body.scrollTop = scrollTop;
    this.#mark();
  }

  #block(title: string, source: string): HTMLElement {
    const code = element("pre", "", source);
    // Without the checker, the block only lacks its colours.
    colour(code, source).catch(() => undefined);
    const run = button("Run in the editor", "primary", () => this.#runBlock(title, `${source}\n`));
    return element("figure", "block", code, run);
  }

  /** A link to anything but the guide's own pages is left as plain words. */
  #link(address: string, words: (Node | string)[]): HTMLElement | undefined {
    const match = LINK.exec(address);
    if (!match) return undefined;
    const link = button("", "link", () => this.#open(match[1] ?? this.#page, match[2]));
    link.append(...words);
    return link;
  }
}

/** Its columns matter, so it scrolls rather than wraps, and the keyboard must reach it for that. */
function verbatim(text: string): HTMLElement {
  return Object.assign(element("pre", "verbatim", text), { tabIndex: 0 });
}

async function colour(code: HTMLElement, source: string): Promise<void> {
  const pieces: (Node | string)[] = [];
  let done = 0;
  for (const { from, to, name } of colours(Text.of(source.split("\n")), await ask("overview", source))) {
    pieces.push(source.slice(done, from), element("span", name, source.slice(from, to)));
    done = to;
  }
  code.replaceChildren(...pieces, source.slice(done));
}

function slug(title: string): string {
  return title
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");
}
