// One run of one program. The worker is thrown away afterwards, and its memory with it.

import { initSync, run } from "../../generated/engine";
import { explainCrash } from "./crash";
import { Pacer } from "./pacer";
import { type FromRunner, MOST_OUTPUT, type Outcome, type Pause, type Setup, type ToRunner } from "./protocol";

/** How often a busy program tells the page how far it is, and listens for keys and Stop. */
const BREATH_MS = 25;

let pacer: Pacer | undefined;
let unsent = "";
let written = 0;
let lastBreath = performance.now();

const send = (message: FromRunner) => postMessage(message);
const crash = (error: unknown) => send({ crash: explainCrash(error) });

function sendProgress({ now, wait, report }: Pause, rate = 0): void {
  lastBreath = performance.now();
  const busyMs = rate > 0 || !pacer ? 0 : lastBreath - pacer.busySince;
  send({ progress: { output: unsent, now, rate, wantsKey: wait?.wantsKey ?? false, busyMs, report } });
  unsent = "";
}

/** Lets messages in. A timer would add 4 ms each time. */
function breathe(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(null);
  }).finally(() => port1.close());
}

async function start(source: string, setup: Setup, pace: Pacer): Promise<void> {
  const outcome = JSON.parse(
    await run(new TextEncoder().encode(source), JSON.stringify(setup), {
      write(text: string): void {
        unsent += text.slice(0, Math.max(0, MOST_OUTPUT - written));
        written += text.length;
        if (written > MOST_OUTPUT) pace.stop();
      },
      async pause(json: string): Promise<string> {
        const pause = JSON.parse(json) as Pause;
        if (performance.now() - lastBreath > BREATH_MS) {
          sendProgress(pause);
          await breathe();
        }
        const wake = await pace.wake(pause, (time, rate) => sendProgress({ ...pause, now: time.toString() }, rate));
        return JSON.stringify(wake);
      },
    }),
  ) as Outcome;
  sendProgress({ now: outcome.time, wait: null, report: "" });
  send({ outcome, flooded: written > MOST_OUTPUT });
}

addEventListener("message", ({ data }: MessageEvent<ToRunner>) => {
  if ("module" in data) {
    initSync({ module: data.module });
    pacer = new Pacer(data.setup.clock, data.speed);
    start(data.source, data.setup, pacer).catch(crash);
  } else if ("keys" in data) pacer?.addKeys(data.keys);
  else if ("speed" in data) pacer?.setSpeed(data.speed);
  else pacer?.stop();
});

// A trap leaves the run's promise unsettled, and surfaces in one of these ways.
addEventListener("error", (event) => {
  event.preventDefault();
  crash(event.error ?? event.message);
});
addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  crash(event.reason);
});
