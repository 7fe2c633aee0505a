// The tutorial, as the tour shows it. Its marks are comments, which a reader of the tutorial does not see.

/** `<!-- terminal -->` to `<!-- /terminal -->` is left out: a few words, or whole chapters. */
const FOR_A_TERMINAL = /<!-- terminal -->[^]*?<!-- \/terminal -->/g;
/** The text of `<!-- tour: ... -->` is put in. */
const FOR_THE_TOUR = /<!-- tour:\s([^]*?)\s-->/g;

export function asTour(tutorial: string): string {
  return tutorial.replace(FOR_A_TERMINAL, "").replace(FOR_THE_TOUR, "$1");
}
