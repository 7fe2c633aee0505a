const files = import.meta.glob<string>("../../../../examples/*.sw", { query: "?raw", import: "default", eager: true });

/** The repository's examples, by name. */
export const EXAMPLES = new Map(Object.entries(files).map(([path, text]) => [path.replace(/^.*\/|\.sw$/g, ""), text]));

/** What a first visit shows. */
export const FIRST_EXAMPLE = "divide";
