// Markdown as elements. It never goes through HTML, so a tag in a program's comment stays text.

import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";

import { element } from "./dom";

/** What the caller makes of the parts that need more than text. */
export interface Extras {
  code?: (text: string, language: string) => Node | undefined;
  link?: (address: string, content: (Node | string)[]) => Node | undefined;
}

export function markdown(text: string, extras: Extras = {}): (Node | string)[] {
  const all = (tokens: Token[]): (Node | string)[] => tokens.flatMap((token) => one(token as MarkedToken));
  const row = (tag: "th" | "td", cells: Tokens.TableCell[]) =>
    element("tr", "", ...cells.map((cell) => element(tag, "", ...all(cell.tokens))));

  function one(token: MarkedToken): Node | string | (Node | string)[] {
    switch (token.type) {
      case "heading":
        return element(token.depth <= 2 ? "h2" : "h3", "", ...all(token.tokens));
      case "paragraph":
        return element("p", "", ...all(token.tokens));
      case "blockquote":
      case "strong":
      case "em":
        return element(token.type, "", ...all(token.tokens));
      case "list":
        return element(
          token.ordered ? "ol" : "ul",
          "",
          ...token.items.map((it) => element("li", "", ...all(it.tokens))),
        );
      case "table":
        return element("table", "", row("th", token.header), ...token.rows.map((cells) => row("td", cells)));
      case "code":
        return extras.code?.(token.text, token.lang ?? "") ?? element("pre", "", token.text);
      case "codespan":
        return element("code", "", token.text);
      case "link":
        return extras.link?.(token.href, all(token.tokens)) ?? all(token.tokens);
      case "text":
        return token.tokens ? all(token.tokens) : token.text;
      case "escape":
      case "image":
        return token.text;
      case "space":
        return [];
      default:
        return token.raw;
    }
  }
  return all(Lexer.lex(text));
}
