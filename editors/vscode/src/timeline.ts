import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";

import { type CancellationToken, ProgressLocation, ViewColumn, window } from "vscode";

import type { Program } from "./command";

/** Runs a program with no input, and shows the page that `stopwatch timeline` draws. */
export async function showTimeline(command: string, program: Program): Promise<void> {
  const title = `Timeline of ${basename(program.files[0] ?? "")}`;
  const options = { location: ProgressLocation.Notification, title: "Drawing the timeline", cancellable: true };
  const page = await window.withProgress(options, (_, cancellation) => draw(command, program, cancellation));
  if (page === undefined) return;
  const abilities = { enableScripts: true, localResourceRoots: [] };
  // The page has the source too, and needs the width.
  window.createWebviewPanel("stopwatch.timeline", title, ViewColumn.Active, abilities).webview.html = page;
}

async function draw(command: string, { files, flags }: Program, cancellation: CancellationToken) {
  const folder = await mkdtemp(join(tmpdir(), "stopwatch-"));
  try {
    const path = join(folder, "timeline.html");
    const child = spawn(command, ["timeline", ...flags, ...files, "-o", path], { stdio: ["ignore", "ignore", "pipe"] });
    cancellation.onCancellationRequested(() => child.kill());
    let report = "";
    child.stderr.setEncoding("utf8").on("data", (text: string) => (report += text));
    await once(child, "close");
    if (cancellation.isCancellationRequested) return undefined;
    if (child.exitCode !== 0) throw new Error(`No timeline was drawn: ${/^error.*/m.exec(report)?.[0] ?? report}`);
    return await readFile(path, "utf8");
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
