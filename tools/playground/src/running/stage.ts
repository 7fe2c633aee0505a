// Everything that shows a run: its output and status while it goes on, and its timeline afterwards.

import type { EditorView } from "@codemirror/view";

import { find } from "../dom";
import { annotate, light, lineOf, type Note, reveal, startRun, visit } from "../editor/marks";
import type { Progress } from "../engine/protocol";
import { type Ending, Run } from "../engine/runner";
import { tell, withdraw } from "../notice";
import type { Program } from "../program/program";
import { Output } from "../terminal/output";
import { countUpTo, MILLISECOND } from "../time";
import { readingsAt, waitsAt } from "../timeline/moment";
import { Player } from "../timeline/player";
import { type Recording, recordingOf } from "../timeline/scene";
import { notesOf, showState } from "../timeline/state";
import { faultIn, withLinks } from "./report";
import { type Verdict, verdictOf, verdictSoFar } from "./verdict";

export class Stage {
  readonly player: Player;
  readonly #editor: EditorView;
  readonly #onBusy: (isBusy: boolean) => void;
  readonly #output = new Output({
    onKeys: (keys) => this.#run?.pressKeys(keys),
    onInterrupt: () => this.stop(),
    onCaughtUp: () => this.#offerStop(),
  });
  readonly #stopButton = find("stop", HTMLButtonElement);
  #run: Run | undefined;
  /** The text that was run. */
  #source = "";
  #written: { time: bigint; units: number }[] = [];
  /** The fault that ended the run, if one did. */
  #faults: Note[] = [];
  #clockFrame = 0;

  constructor(editor: EditorView, onBusy: (isBusy: boolean) => void) {
    this.#editor = editor;
    this.#onBusy = onBusy;
    this.player = new Player({
      onPoint: (places) => light(editor, places),
      onMoment: (recording, time) => this.#showMoment(recording, time),
      onBeyond: () => {
        showState([], [], () => 0);
        this.#mark(this.#faults, this.#faults);
        this.#output.screen.showUpTo(Infinity);
      },
    });
  }

  /** Forgets the last run, and ends it if it goes on. */
  reset(next: Program, caption = "Run the program to see its timeline."): void {
    this.#run?.discard();
    this.#run = undefined;
    withdraw("run");
    this.#output.clear(next.keys === "live");
    this.#settle({ tone: "idle", summary: "Not run yet" });
    this.player.clear(caption);
    showState([], [], () => 0);
    annotate(this.#editor, []);
    light(this.#editor, []);
  }

  run(program: Program, onEnd?: () => void): void {
    const { source, speed, ...setup } = program;
    this.reset(program, "The timeline appears when the run ends or is stopped.");
    this.#source = source;
    this.#editor.dispatch({ effects: startRun.of(null) });
    this.#showVerdict({ tone: "busy", summary: "Running" });
    this.#onBusy(true);
    if (setup.keys === "live") this.#output.keyboard.open();
    this.#run = new Run(source, setup, speed, {
      onProgress: (progress) => this.#showProgress(progress),
      onEnd: (ending) => {
        this.#finish(ending);
        onEnd?.();
      },
    });
    this.#offerStop();
  }

  /** The page is free at once. The exact moment and the timeline follow when the worker has them. */
  stop(): void {
    if (this.#stopButton.disabled) return;
    this.#output.screen.hurry(() =>
      tell("run", "The terminal was far behind at Stop, so it shows only a part of the output."),
    );
    if (!this.#run || this.#run.isStopped) return;
    this.#run.stop();
    this.#settle({ tone: "neutral", summary: "Stopped" });
    this.player.clear("The timeline is on its way.");
  }

  setSpeed(speed: number): void {
    this.#run?.setSpeed(speed);
  }

  #showProgress(progress: Progress): void {
    const { output, now, rate } = progress;
    this.#output.screen.append(output);
    if (this.#run?.isStopped) return;
    this.#showVerdict(verdictSoFar(progress));
    const heard = performance.now();
    const tick = () => {
      const hundredths = BigInt(Math.floor(((performance.now() - heard) * rate) / 10));
      this.player.showClock(BigInt(now) + hundredths * 10n * MILLISECOND);
      if (rate > 0) this.#clockFrame = requestAnimationFrame(tick);
    };
    cancelAnimationFrame(this.#clockFrame);
    tick();
  }

  #finish(ending: Ending): void {
    this.#run = undefined;
    this.#settle(verdictOf(ending));
    if ("outcome" in ending && ending.outcome.scene) {
      const { scene, written, report, time } = ending.outcome;
      const fault = faultIn(report, this.#source);
      this.#faults = fault ? [{ place: fault.place, kind: "fault", text: fault.code }] : [];
      this.#written = written.map(([moment, units]) => ({ time: BigInt(moment), units }));
      this.player.show(recordingOf(scene, this.#source), BigInt(time));
    } else {
      this.player.clear("This run has no timeline.");
    }
  }

  #settle(verdict: Verdict): void {
    cancelAnimationFrame(this.#clockFrame);
    this.#output.keyboard.close();
    this.#offerStop();
    this.#onBusy(false);
    this.#showVerdict(verdict);
  }

  /** A run that has ended may have left the terminal much to draw, and Stop ends that too. */
  #offerStop(): void {
    const canStop = this.#run ? !this.#run.isStopped : this.#output.screen.isBehind;
    if (!canStop && document.activeElement === this.#stopButton) find("run", HTMLButtonElement).focus();
    this.#stopButton.disabled = !canStop;
  }

  #showMoment({ lanes, end, cutShort }: Recording, time: bigint): void {
    const [waits, readings] = [waitsAt(lanes, time), readingsAt(lanes, time)];
    showState(waits, readings, (place) => lineOf(this.#editor, place));
    const isOver = time === end && !cutShort;
    const faults = isOver ? this.#faults : [];
    this.#mark([...faults, ...notesOf(waits, readings)], faults.length > 0 ? faults : notesOf(waits, []));
    const written = this.#written[countUpTo(this.#written, time, (it) => it.time) - 1];
    this.#output.screen.showUpTo(isOver ? Infinity : (written?.units ?? 0));
  }

  /** Puts notes in the source, and brings one of the chief ones into sight. */
  #mark(notes: Note[], chief: Note[]): void {
    annotate(this.#editor, notes);
    const places = chief.map(({ place }) => place);
    // While time plays, following the tasks would shake the text.
    if (!this.player.isPlaying) reveal(this.#editor, places);
  }

  #showVerdict({ tone, summary, report = "", advice = "" }: Verdict): void {
    find("console", HTMLElement).dataset.tone = find("status", HTMLElement).className = tone;
    show("status", summary);
    show("advice", advice);
    show("report", report, () => withLinks(report, this.#source, (place) => visit(this.#editor, place)));
  }
}

/** Leaves a text that is already there, since a screen reader would repeat it. */
function show(id: string, text: string, draw = (): (Node | string)[] => [text]): void {
  const box = find(id, HTMLElement);
  if (box.textContent !== text) box.replaceChildren(...draw());
  box.hidden = !text;
}
