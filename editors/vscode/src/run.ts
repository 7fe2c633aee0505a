import { basename, dirname } from "node:path";

import { ProcessExecution, Task, tasks, TaskScope } from "vscode";

import type { Program } from "./command";

/** Runs a program in a terminal, so that it gets live keys. */
export async function run(command: string, { files, flags }: Program): Promise<void> {
  // VS Code would put something else in the place of this, and has no way to escape it.
  if (files.some((path) => path.includes("${"))) {
    throw new Error('A file with "${" in its path cannot be run from VS Code. Rename it, or use a terminal.');
  }
  const [file = ""] = files;
  const execution = new ProcessExecution(command, ["run", ...flags, ...files], { cwd: dirname(file) });
  const task = new Task({ type: "stopwatch", file }, TaskScope.Workspace, basename(file), "stopwatch", execution, []);
  task.presentationOptions = { focus: true, clear: true };
  await tasks.executeTask(task);
}
