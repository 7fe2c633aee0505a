import { delimiter, dirname, join } from "node:path";

export const EDITORS = join(import.meta.dirname, "..");
export const STOPWATCH = process.env.STOPWATCH ?? join(EDITORS, "../target/debug/stopwatch");

/** For an editor that finds `stopwatch`, and keeps all its files in one folder. */
export function environmentIn(home: string): NodeJS.ProcessEnv {
  return { PATH: [dirname(STOPWATCH), process.env.PATH].join(delimiter), HOME: home, LANG: "C.UTF-8" };
}
