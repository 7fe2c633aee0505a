// Everything that shows a run: its output and status while it goes on, and its timeline afterwards.

import type { EditorView } from "@codemirror/view";

import { find } from "../dom";
import { annotate, light, lineOf, reveal, startRun } from "../editor/marks";
import type { Progress } from "../engine/protocol";
import { type Ending, Run } from "../engine/runner";
import type { Program } from "../program/program";
import { countUpTo, MILLISECOND } from "../time";
import { readingsAt, waitsAt } from "../timeline/moment";
import { Player } from "../timeline/player";
import { type Recording, recordingOf } from "../timeline/scene";
import { notesOf, showState } from "../timeline/state";
import { Keyboard } from "./keyboard";
import { Output } from "./output";
import { type Verdict, verdictOf } from "./verdict";

export class Stage {
  readonly player: Player;
  readonly #editor: EditorView;
  readonly #output = new Output();
  readonly #keyboard = new Keyboard((keys) => this.#run?.pressKeys(keys));
  readonly #stopButton = find("stop", HTMLButtonElement);
  #run: Run | undefined;
  #written: { time: bigint; units: number }[] = [];
  #clockFrame = 0;

  constructor(editor: EditorView) {
    this.#editor = editor;
    this.player = new Player({
      onPoint: (places) => light(editor, places),
      onMoment: (recording, time) => this.#showMoment(recording, time),
    });
  }

  /** Forgets the last run, and ends it if it goes on. */
  reset(caption = "Run the program to see its timeline."): void {
    this.#run?.discard();
    this.#settle({ tone: "idle", summary: "Not run yet" });
    this.#output.clear();
    this.player.clear(caption);
    showState([], [], () => 0);
    annotate(this.#editor, []);
    light(this.#editor, []);
  }

  run({ source, speed, ...setup }: Program, onEnd?: () => void): void {
    this.reset("The timeline appears when the run ends or is stopped.");
    this.#editor.dispatch({ effects: startRun.of(null) });
    showVerdict({ tone: "busy", summary: "Running" });
    this.#stopButton.disabled = false;
    if (setup.keys === "live") this.#keyboard.open();
    this.#run = new Run(source, setup, speed, {
      onProgress: (progress) => this.#showProgress(progress),
      onEnd: (ending) => {
        this.#finish(ending, source);
        onEnd?.();
      },
    });
  }

  stop(): void {
    if (!this.#run) return;
    this.#run.stop();
    cancelAnimationFrame(this.#clockFrame);
    showVerdict({ tone: "neutral", summary: "Stopping" });
  }

  setSpeed(speed: number): void {
    this.#run?.setSpeed(speed);
  }

  #showProgress({ output, now, rate, wantsKey }: Progress): void {
    this.#output.append(output);
    if (this.#run?.isStopping) return;
    showVerdict({ tone: "busy", summary: wantsKey ? "Waiting for a key" : "Running" });
    const heard = performance.now();
    const tick = () => {
      const hundredths = BigInt(Math.floor(((performance.now() - heard) * rate) / 10));
      this.player.showClock(BigInt(now) + hundredths * 10n * MILLISECOND);
      if (rate > 0) this.#clockFrame = requestAnimationFrame(tick);
    };
    cancelAnimationFrame(this.#clockFrame);
    tick();
  }

  #finish(ending: Ending, source: string): void {
    this.#settle(verdictOf(ending));
    if ("outcome" in ending && ending.outcome.scene) {
      this.#written = ending.outcome.written.map(([time, units]) => ({ time: BigInt(time), units }));
      this.player.show(recordingOf(ending.outcome.scene, source));
    } else {
      this.player.clear("This run has no timeline.");
    }
  }

  #settle(verdict: Verdict): void {
    this.#run = undefined;
    cancelAnimationFrame(this.#clockFrame);
    this.#keyboard.close();
    if (document.activeElement === this.#stopButton) find("run", HTMLButtonElement).focus();
    this.#stopButton.disabled = true;
    showVerdict(verdict);
  }

  #showMoment({ lanes, end }: Recording, time: bigint): void {
    const [waits, readings] = [waitsAt(lanes, time), readingsAt(lanes, time)];
    showState(waits, readings, (place) => lineOf(this.#editor, place));
    annotate(this.#editor, notesOf(waits, readings));
    // While time plays, following the tasks would shake the text.
    const places = waits.flatMap(({ bar }) => bar.places.slice(0, 1));
    if (!this.player.isPlaying) reveal(this.#editor, places);
    const written = this.#written[countUpTo(this.#written, time, (it) => it.time) - 1];
    // A timeline that is cut short still ends with all the output.
    this.#output.showUpTo(time === end ? Infinity : (written?.units ?? 0));
  }
}

function showVerdict({ tone, summary, report = "" }: Verdict): void {
  const status = find("status", HTMLElement);
  status.className = tone;
  // A screen reader would repeat it.
  if (status.textContent !== summary) status.textContent = summary;
  const details = find("report", HTMLElement);
  details.textContent = report;
  details.hidden = !report;
}
