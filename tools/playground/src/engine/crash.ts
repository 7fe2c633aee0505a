// In a worker: the words for a module that has trapped.

let panic: string | undefined;

Object.assign(globalThis, { notePanic: (message: string) => (panic = message) });

/** Browsers agree on neither the class of these errors nor their words. */
export function explainCrash(error: unknown): string {
  if (panic !== undefined) return `This is a bug in Stopwatch, not in your program: ${panic}`;
  const words = String(error);
  // Rust traps without a panic only when memory is refused.
  if (/unreachable|out of memory/i.test(words)) return "The program needs more memory than the playground has.";
  if (/call stack|recursion/i.test(words)) return "The program is nested too deeply for this browser.";
  return `The interpreter failed: ${words}`;
}
