// The page's side of a run.

import { messageOf } from "../notice";
import { loadModule } from "./module";
import type { FromRunner, Progress, Setup, ToRunner } from "./protocol";

/** How long a worker has to hand over its timeline after Stop. Nothing waits for it, so a busy machine can take its time. */
const GRACE_MS = 60_000;

export type Ending = Exclude<FromRunner, { progress: Progress }> | { abandoned: true };

export interface Listener {
  onProgress: (progress: Progress) => void;
  /** Called once, and last. */
  onEnd: (ending: Ending) => void;
}

export class Run {
  readonly #worker = new Worker(new URL("run-worker.ts", import.meta.url), { type: "module" });
  readonly #started: Promise<void>;
  #listener: Listener | undefined;
  isStopped = false;

  constructor(source: string, setup: Setup, speed: number, listener: Listener) {
    this.#listener = listener;
    this.#worker.onmessage = ({ data }: MessageEvent<FromRunner>) => {
      if ("progress" in data) this.#listener?.onProgress(data.progress);
      else this.#end(data);
    };
    this.#worker.onerror = () => this.#end({ crash: "The interpreter could not be started." });
    this.#started = loadModule().then(
      (module) => this.#worker.postMessage({ module, source, setup, speed } satisfies ToRunner),
      (error: unknown) => this.#end({ crash: `The interpreter could not be loaded: ${messageOf(error)}.` }),
    );
  }

  pressKeys(keys: number[]): void {
    this.#send({ keys });
  }

  setSpeed(speed: number): void {
    this.#send({ speed });
  }

  stop(): void {
    this.isStopped = true;
    this.#send({ stop: true });
    setTimeout(() => this.#end({ abandoned: true }), GRACE_MS);
  }

  /** Ends it, and tells the listener nothing more. */
  discard(): void {
    this.#listener = undefined;
    this.#worker.terminate();
  }

  #send(message: ToRunner): void {
    void this.#started.then(() => this.#worker.postMessage(message));
  }

  #end(ending: Ending): void {
    const listener = this.#listener;
    this.discard();
    listener?.onEnd(ending);
  }
}
