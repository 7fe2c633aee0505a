// The controls for how a program is run.

import { find } from "../dom";
import { type Program, SPEEDS } from "./program";

type Values = Omit<Program, "source">;

const PLACEHOLDERS = { text: "Standard input", script: "One key a line: SECONDS CODE", live: "" };

export class Settings {
  readonly #keys = find("keys", HTMLSelectElement);
  readonly #input = find("input", HTMLTextAreaElement);
  readonly #clock = find("clock", HTMLSelectElement);
  readonly #speed = find("speed", HTMLSelectElement);
  readonly #maxTime = find("max-time", HTMLInputElement);

  constructor(onChange: () => void) {
    this.#speed.append(...SPEEDS.map((speed) => new Option(`${speed}×`, speed.toString())));
    for (const control of [this.#keys, this.#input, this.#clock, this.#speed, this.#maxTime]) {
      control.addEventListener("input", () => {
        this.#arrange();
        onChange();
      });
    }
  }

  get values(): Values {
    return {
      keys: this.#keys.value as Values["keys"],
      input: this.#input.value,
      clock: this.#clock.value as Values["clock"],
      speed: Number(this.#speed.value),
      maxTime: this.#maxTime.value.trim(),
    };
  }

  set values({ keys, input, clock, speed, maxTime }: Values) {
    this.#keys.value = keys;
    this.#input.value = input;
    this.#clock.value = clock;
    this.#speed.value = speed.toString();
    this.#maxTime.value = maxTime;
    this.#arrange();
  }

  /** A run takes these at its start, so while it goes on they stay as they are. Only the speed can follow. */
  lock(isLocked: boolean): void {
    this.#keys.disabled = this.#clock.disabled = this.#input.readOnly = this.#maxTime.readOnly = isLocked;
  }

  #arrange(): void {
    const { keys, clock } = this.values;
    this.#speed.disabled = clock !== "real";
    this.#input.hidden = keys === "live";
    this.#input.placeholder = PLACEHOLDERS[keys];
    find("pad", HTMLElement).hidden = keys !== "live";
  }
}
