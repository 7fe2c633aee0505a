// The `stopwatch` command, and what to give it for a file. It is always started directly, never by a shell.

import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { promisify } from "node:util";

import { commands, type TextDocument, type Uri, window, workspace } from "vscode";

export interface Program {
  /** Absolute, so that none can be taken for a flag. */
  files: string[];
  flags: string[];
}

/** What the language server takes as its `initializationOptions`. */
export function programSettings(): { programs: string[][]; noPrelude: boolean } {
  const settings = workspace.getConfiguration("stopwatch");
  return { programs: settings.get("programs", []), noPrelude: settings.get("noPrelude", false) };
}

/** Nothing if it does not run, and then the user is told how to get it. */
export async function findCommand(): Promise<string | undefined> {
  const command = workspace.getConfiguration("stopwatch").get("path", "stopwatch");
  try {
    await promisify(execFile)(command, ["--version"]);
    return command;
  } catch {
    const advice = "In a clone of the Stopwatch repository, run: cargo install --locked --path cli";
    void window.showErrorMessage(`Cannot run "${command}". ${advice}`, "Set Its Path").then(async (choice) => {
      if (choice) await commands.executeCommand("workbench.action.openSettings", "stopwatch.path");
    });
    return undefined;
  }
}

/** The program that a file belongs to, with all its files saved. */
export async function savedProgram(file: Uri): Promise<Program> {
  if (file.scheme !== "file") throw new Error("Save the program as a file first.");
  const { programs, noPrelude } = programSettings();
  const roots = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const lists = roots.flatMap((root) => programs.map((names) => names.map((name) => resolve(root, name))));
  const files = lists.find((paths) => paths.includes(file.fsPath)) ?? [file.fsPath];
  for (const document of workspace.textDocuments) {
    if (files.includes(document.fileName) && !(await save(document))) {
      throw new Error(`${document.fileName} could not be saved.`);
    }
  }
  return { files, flags: noPrelude ? ["--no-prelude"] : [] };
}

/** A save fails if an automatic one overtakes it, so it has a second try. */
async function save(document: TextDocument): Promise<boolean> {
  for (let tries = 0; tries < 2 && document.isDirty; tries++) {
    if (await document.save()) return true;
  }
  return !document.isDirty;
}
