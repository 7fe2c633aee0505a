// The page's side of the analysis worker. A worker that crashes or hangs is replaced at the next question.

import { loadModule } from "./module";
import type { Answers, Decoded, FromAnalyser, Position, Request, ToAnalyser } from "./protocol";

const TIMEOUT_MS = 30_000;

let worker: Worker | undefined;
let queue: Promise<unknown> = Promise.resolve();

export function ask<Topic extends keyof Answers>(
  topic: Topic,
  text: string,
  position: Position = { line: 0, character: 0 },
): Promise<Answers[Topic]> {
  return enqueue({ topic, text, position }) as Promise<Answers[Topic]>;
}

export function decode(file: Uint8Array): Promise<Decoded> {
  return enqueue({ file }) as Promise<Decoded>;
}

function enqueue(request: Request): Promise<unknown> {
  const answer = queue.then(() => send(request));
  queue = answer.catch(() => undefined);
  return answer;
}

async function send(request: Request): Promise<unknown> {
  const asked = (worker ??= await start());
  let timer: number | undefined;
  const reply = await new Promise<FromAnalyser>((resolve) => {
    timer = window.setTimeout(() => resolve({ crash: "The program takes too long to check." }), TIMEOUT_MS);
    asked.onmessage = ({ data }: MessageEvent<FromAnalyser>) => resolve(data);
    asked.onerror = () => resolve({ crash: "The checker could not be started." });
    asked.postMessage(request);
  });
  clearTimeout(timer);
  if ("answer" in reply) return reply.answer;
  asked.terminate();
  worker = undefined;
  throw new Error(reply.crash);
}

async function start(): Promise<Worker> {
  const module = await loadModule();
  const started = new Worker(new URL("analysis-worker.ts", import.meta.url), { type: "module" });
  started.postMessage({ module } satisfies ToAnalyser);
  return started;
}
