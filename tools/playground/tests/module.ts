// The built module in Node, where every wait is over at once.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import { initSync, run } from "../generated/engine";
import type { Outcome, Pause, Setup, Wake } from "../src/engine/protocol";
import { ROOT } from "./site";

/** The `stopwatch` to compare with. */
export const NATIVE = process.env.STOPWATCH ?? join(ROOT, "target/debug/stopwatch");

Object.assign(globalThis, { notePanic: console.error });
initSync({ module: readFileSync(join(import.meta.dirname, "../generated/engine_bg.wasm")) });

export async function runInModule(source: Uint8Array, setup: Setup): Promise<{ output: string; outcome: Outcome }> {
  let output = "";
  const outcome = await run(source, JSON.stringify(setup), {
    write: (text) => (output += text),
    pause(json) {
      const { now, wait } = JSON.parse(json) as Pause;
      return Promise.resolve(JSON.stringify({ time: wait?.deadline ?? now, keys: [], stop: false } satisfies Wake));
    },
  });
  return { output, outcome: JSON.parse(outcome) as Outcome };
}
