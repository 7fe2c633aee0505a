const files = import.meta.glob<string>("../../../../examples/*.sw", { query: "?raw", import: "default", eager: true });

/** Joins a full line of comment to the next of its paragraph, since the editor wraps at a width of its own. */
function unwrapped(source: string): string {
  return source.replace(/(?<=^\/\/ (?![\w-]+:).{100,})\n\/\/ (?![\w-]+:)(?=\S)/gm, " ");
}

/** The repository's examples, by name. */
export const EXAMPLES = new Map(
  Object.entries(files).map(([path, text]) => [path.replace(/^.*\/|\.sw$/g, ""), unwrapped(text)]),
);

/** What a first visit shows. */
export const FIRST_EXAMPLE = "divide";
