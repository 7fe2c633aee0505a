// Playing and scrubbing a recorded run.

import { button, find, onClick } from "../dom";
import type { Place } from "../engine/protocol";
import { exact, SECOND } from "../time";
import { Axis } from "./axis";
import { Chart, MOST_LANES } from "./chart";
import type { Recording } from "./scene";

const SLIDER_STEPS = 1000;
/** A run is played at its own pace if that takes between these numbers of seconds. */
const [SHORTEST_PLAY, LONGEST_PLAY] = [4, 15];

export interface PlayerListener {
  onPoint: (places: Place[]) => void;
  onMoment: (recording: Recording, time: bigint) => void;
  /** In place of a moment: the end of a run, which lies beyond a recording that is cut short. */
  onBeyond: () => void;
}

export class Player {
  readonly #panel = find("timeline", HTMLElement);
  readonly #controls = find("transport", HTMLFieldSetElement);
  readonly #slider = find("scrubber", HTMLInputElement);
  readonly #playButton = find("play", HTMLButtonElement);
  readonly #caption = find("caption", HTMLElement);
  readonly #chart: Chart;
  readonly #listener: PlayerListener;
  #shown: { recording: Recording; axis: Axis; runEnd: bigint } | undefined;
  #time = 0n;
  #isBeyond = false;
  #frame: number | undefined;

  constructor(listener: PlayerListener) {
    this.#listener = listener;
    this.#chart = new Chart({ onPoint: listener.onPoint, onSeek: (time) => this.#jump(() => time) });
    const back = () => this.#jump((axis) => (this.#isBeyond ? axis.end : axis.previous(this.#time)));
    const forward = () =>
      this.#time === this.#shown?.axis.end ? this.#showEnd() : this.#jump((axis) => axis.next(this.#time));
    const toggle = () => (this.isPlaying ? this.pause() : this.play());
    onClick("play", toggle);
    onClick("back", back);
    onClick("forward", forward);
    onClick("zoom-in", () => this.#chart.zoomBy(2));
    onClick("zoom-out", () => this.#chart.zoomBy(1 / 2));
    this.#slider.max = SLIDER_STEPS.toString();
    this.#slider.addEventListener("input", () => {
      this.#jump((axis) => axis.snap(this.#slider.valueAsNumber / SLIDER_STEPS, SLIDER_STEPS));
    });
    const keys: Record<string, () => void> = {
      ArrowLeft: back,
      ArrowDown: back,
      ArrowRight: forward,
      ArrowUp: forward,
      " ": toggle,
    };
    this.#slider.addEventListener("keydown", (event) => {
      const act = event.altKey ? undefined : keys[event.key];
      if (!act) return;
      event.preventDefault();
      act();
    });
  }

  /** Shows a run at its end. */
  show(recording: Recording, runEnd: bigint): void {
    const axis = new Axis(recording);
    this.#shown = { recording, axis, runEnd };
    this.#controls.disabled = false;
    this.#panel.classList.remove("empty");
    const hidden = recording.lanes.length - MOST_LANES;
    this.#caption.textContent = [
      recording.cutShort ? `The run has too many events to draw, so this ends at ${exact(recording.end)} s.` : "",
      hidden > 0 ? `The last ${hidden} lanes are left out.` : "",
    ]
      .join(" ")
      .trim();
    if (recording.cutShort) {
      this.#caption.append(
        " ",
        button("Show the run’s end", "link", () => this.#showEnd()),
      );
    }
    this.#chart.show(recording, axis);
    this.#showEnd();
  }

  clear(caption: string): void {
    this.pause();
    this.#shown = undefined;
    this.#controls.disabled = true;
    this.#panel.classList.add("empty");
    this.#caption.textContent = caption;
    this.#chart.clear();
    this.#slider.valueAsNumber = 0;
    this.#slider.style.setProperty("--done", "0%");
    this.showClock(0n);
  }

  showClock(time: bigint): void {
    find("now", HTMLElement).textContent = `${exact(time)} s`;
  }

  get isPlaying(): boolean {
    return this.#playButton.ariaLabel === "Pause";
  }

  play(): void {
    if (!this.#shown) return;
    const { axis } = this.#shown;
    const seconds = Math.min(Math.max(Number(axis.end) / Number(SECOND), SHORTEST_PLAY), LONGEST_PLAY);
    const start = this.#time < axis.end ? axis.fraction(this.#time) : 0;
    const began = performance.now();
    const step = () => {
      this.#seek(axis.timeAt(start + (performance.now() - began) / 1000 / seconds, SLIDER_STEPS / 2));
      if (this.#time < axis.end) this.#frame = requestAnimationFrame(step);
      else this.pause();
    };
    this.#playButton.ariaLabel = "Pause";
    step();
  }

  pause(): void {
    if (this.#frame !== undefined) cancelAnimationFrame(this.#frame);
    this.#frame = undefined;
    this.#playButton.ariaLabel = "Play";
  }

  #jump(choose: (axis: Axis) => bigint): void {
    this.pause();
    if (this.#shown) this.#seek(choose(this.#shown.axis));
  }

  #showEnd(): void {
    if (!this.#shown) return;
    const { recording, runEnd } = this.#shown;
    this.pause();
    this.#seek(recording.cutShort ? runEnd : recording.end, recording.cutShort);
  }

  #seek(time: bigint, isBeyond = false): void {
    if (!this.#shown) return;
    const { recording, axis } = this.#shown;
    this.#time = isBeyond ? axis.end : time;
    this.#isBeyond = isBeyond;
    this.#panel.classList.toggle("beyond", isBeyond);
    const fraction = axis.fraction(this.#time);
    this.#slider.valueAsNumber = fraction * SLIDER_STEPS;
    this.#slider.ariaValueText = `${exact(time)} seconds`;
    this.#slider.style.setProperty("--done", `${100 * fraction}%`);
    this.showClock(time);
    this.#chart.movePlayhead(fraction, this.#time === axis.end);
    if (isBeyond) this.#listener.onBeyond();
    else this.#listener.onMoment(recording, time);
  }
}
