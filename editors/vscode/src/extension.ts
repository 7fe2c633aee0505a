// Starts the language server, and offers the commands.

import { commands, type ExtensionContext, type Uri, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { findCommand, type Program, programSettings, savedProgram } from "./command";
import { run } from "./run";
import { showTimeline } from "./timeline";

let client: LanguageClient | undefined;
/** Restarts take turns, or two servers could be left running. */
let restarting = Promise.resolve();

export function activate({ subscriptions }: ExtensionContext): void {
  subscriptions.push(
    commands.registerCommand("stopwatch.run", onProgram(run)),
    commands.registerCommand("stopwatch.timeline", onProgram(showTimeline)),
    commands.registerCommand("stopwatch.restart", restart),
    workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("stopwatch")) restart();
    }),
  );
  restart();
}

export async function deactivate(): Promise<void> {
  const stopping = client;
  client = undefined;
  if (stopping?.isRunning()) await stopping.dispose();
}

function restart(): void {
  restarting = restarting.then(deactivate).then(startServer).catch(complain);
}

async function startServer(): Promise<void> {
  const command = await findCommand();
  if (command === undefined) return;
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "stopwatch" }));
  const options = { documentSelector, initializationOptions: programSettings() };
  client = new LanguageClient("stopwatch", "Stopwatch", { command, args: ["lsp"] }, options);
  await client.start();
}

/** A button names its file, and the command palette means the active one. */
function onProgram(act: (command: string, program: Program) => Promise<void>) {
  return async (file: Uri | undefined = window.activeTextEditor?.document.uri) => {
    try {
      const command = await findCommand();
      if (command !== undefined && file) await act(command, await savedProgram(file));
    } catch (error) {
      complain(error);
    }
  };
}

function complain(error: unknown): void {
  void window.showErrorMessage(error instanceof Error ? error.message : String(error));
}
