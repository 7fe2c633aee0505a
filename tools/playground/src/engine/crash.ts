// In a worker: the words for a module that has trapped.

let panic: string | undefined;

Object.assign(globalThis, { notePanic: (message: string) => (panic = message) });

export function explainCrash(error: unknown): string {
  if (panic !== undefined) return `This is a bug in Stopwatch, not in your program: ${panic}`;
  // Rust traps without a panic only when memory is refused.
  if (error instanceof WebAssembly.RuntimeError && error.message.includes("unreachable")) {
    return "The program needs more memory than the playground has.";
  }
  if (error instanceof Error && /call stack|recursion/.test(error.message)) {
    return "The program is nested too deeply for this browser.";
  }
  return `The interpreter failed: ${String(error)}`;
}
