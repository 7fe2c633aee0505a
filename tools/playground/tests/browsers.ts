import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The browser that an environment variable names, or else the first of some commands that is on the `PATH`. */
export function findBrowser(variable: string, ...commands: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = commands.flatMap((command) => folders.map((folder) => join(folder, command)));
  return process.env[variable] ?? onPath.find(existsSync);
}
