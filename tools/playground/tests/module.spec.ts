// The WebAssembly module beside the native interpreter, on every case and example that the interpreter runs.

import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { expect, test } from "@playwright/test";

import { asCommented } from "../src/program/program";
import { exact } from "../src/time";
import { NATIVE, runInModule } from "./module";
import { ROOT } from "./site";

/** The cases in `large` are of sizes that stepping cannot reach. */
const FOLDERS = [
  "examples",
  ...readdirSync(join(ROOT, "tests/cases")).flatMap((topic) => (topic === "large" ? [] : `tests/cases/${topic}`)),
];

/** Each error's code, message and place. */
function errorsIn(report: string): string[] {
  return Array.from(report.matchAll(/^(error.*)(?:\n *--> .*?(:\d+:\d+))?/gm), (match) => match.slice(1).join(""));
}

function textOf(bytes: Buffer): string {
  const encoding = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[bytes.length > 1 ? bytes.readUInt16BE() : 0];
  return new TextDecoder(encoding).decode(bytes);
}

for (const folder of FOLDERS) {
  test(`${folder} runs as it does natively`, async () => {
    const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
    const paths = names.filter((name) => name.endsWith(".sw")).map((name) => join(ROOT, folder, name));
    expect(paths).not.toEqual([]);
    for (const path of paths) {
      const bytes = readFileSync(path);
      const setup = asCommented(textOf(bytes));
      const options = ["--show-time", ...(setup.maxTime ? ["--max-time", setup.maxTime] : [])];
      if (setup.keys === "script") {
        writeFileSync(test.info().outputPath("keys"), setup.input);
        options.push("--keys", test.info().outputPath("keys"));
      }
      const native = spawnSync(NATIVE, ["interpret", path, ...options], { input: setup.input, encoding: "utf8" });
      expect(native.status, `${NATIVE} runs: ${String(native.error)}`).not.toBeNull();

      const { output, outcome } = await runInModule(bytes, setup);
      const clock = outcome.end === "refused" ? undefined : exact(BigInt(outcome.time));
      expect.soft({ output, status: outcome.status, clock, errors: errorsIn(outcome.report) }, path).toEqual({
        output: native.stdout,
        status: native.status,
        clock: /^elapsed: (.*) s$/m.exec(native.stderr)?.[1],
        errors: errorsIn(native.stderr),
      });

      // The real clock takes another way through the scheduler, and must come to the same.
      const paced = await runInModule(bytes, { ...setup, clock: "real" });
      expect
        .soft([paced.output, paced.outcome.status, paced.outcome.time], path)
        .toEqual([output, outcome.status, outcome.time]);
    }
  });
}
