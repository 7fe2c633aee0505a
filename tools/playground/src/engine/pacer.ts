// Keeps a run in step with the wall, and gives live keys their times. A worker that blocked could not hear a key or
// Stop, so the module hands control back here whenever the host would sleep.

import { earlier, later, MILLISECOND } from "../time";
import type { Pause, Setup, Wake } from "./protocol";

/** A timer takes no more than 2^31 ms, so a far deadline is waited for in pieces. */
const LONGEST_WAIT_MS = 3_600_000;
/** The virtual clock makes up for lateness of less than this. More must be computation, which takes no time. */
const CATCH_UP_MS = 20;

export class Pacer {
  /** When the run last stopped waiting for the wall. */
  busySince = performance.now();
  #keys: number[] = [];
  #isStopped = false;
  #interrupt: (() => void) | undefined;
  /** Deadlines count from one origin, so that errors do not add up. */
  #origin: { wall: number; time: bigint } | undefined;
  /** The deadline to which the wall was last followed. */
  #reached: bigint | undefined;
  #speed: number;
  readonly #clock: Setup["clock"];

  constructor(clock: Setup["clock"], speed: number) {
    this.#clock = clock;
    this.#speed = clock === "real" ? speed : 1;
  }

  addKeys(keys: number[]): void {
    for (const key of keys) this.#keys.push(key);
    this.#interrupt?.();
  }

  setSpeed(speed: number): void {
    if (this.#clock !== "real") return;
    this.#origin &&= { wall: performance.now(), time: this.#timeOnWall() };
    this.#speed = speed;
    this.#interrupt?.();
  }

  stop(): void {
    this.#isStopped = true;
    this.#interrupt?.();
  }

  /** Waits as the pause asks. `onIdle` hears of each real wait, with the time and the speed at its start. */
  async wake({ now, wait }: Pause, onIdle: (time: bigint, rate: number) => void): Promise<Wake> {
    const start = BigInt(now);
    if (!wait) return this.#wakeAt(start);
    const deadline = wait.deadline === null ? undefined : BigInt(wait.deadline);
    this.#tie(start);
    for (;;) {
      const time = later(start, this.#timeOnWall());
      if (deadline !== undefined && time >= deadline) return this.#wakeAt((this.#reached = deadline));
      if (this.#isStopped || (wait.wantsKey && this.#keys.length > 0)) {
        // The program has already heard that there is no key at `start`.
        return this.#wakeAt(earlier(later(time, start + 1n), deadline ?? time + 1n));
      }
      onIdle(time, this.#speed);
      await this.#sleep(deadline === undefined ? Infinity : this.#wallAt(deadline) - performance.now());
      this.busySince = performance.now();
    }
  }

  #wakeAt(time: bigint): Wake {
    return { time: time.toString(), keys: this.#keys.splice(0), stop: this.#isStopped };
  }

  #tie(now: bigint): void {
    const goesOn =
      this.#clock === "real" || (this.#reached === now && performance.now() < this.#wallAt(now) + CATCH_UP_MS);
    if (!this.#origin || !goesOn) this.#origin = { wall: performance.now(), time: now };
  }

  #timeOnWall(): bigint {
    const { wall, time } = this.#origin ?? { wall: performance.now(), time: 0n };
    // Browsers blur anything finer than a millisecond.
    return time + BigInt(Math.floor((performance.now() - wall) * this.#speed)) * MILLISECOND;
  }

  #wallAt(time: bigint): number {
    const origin = this.#origin ?? { wall: performance.now(), time };
    return origin.wall + Number(time - origin.time) / Number(MILLISECOND) / this.#speed;
  }

  #sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(Math.max(1, Math.ceil(milliseconds)), LONGEST_WAIT_MS));
      this.#interrupt = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
