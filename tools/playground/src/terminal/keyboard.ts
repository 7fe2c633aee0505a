// Live keys, with the codes that a terminal would give. A text field takes them, so that a phone shows its keyboard.

import { find, onClick } from "../dom";

const END_OF_INPUT = 0x110000;
const NAMED_KEYS: Record<string, number> = { Enter: 10, Backspace: 127 };

export class Keyboard {
  readonly #field = find("live-keys", HTMLInputElement);
  readonly #endButton = find("end-input", HTMLButtonElement);

  constructor(press: (keys: number[]) => void) {
    const field = this.#field;
    const takeText = () => {
      press(Array.from(field.value, (character) => character.codePointAt(0) ?? 0));
      field.value = "";
    };
    field.addEventListener("input", (event) => {
      if (!event.isComposing) takeText();
    });
    field.addEventListener("compositionend", takeText);
    field.addEventListener("keydown", (event) => {
      const key = event.ctrlKey && event.key === "d" ? END_OF_INPUT : NAMED_KEYS[event.key];
      if (key === undefined || event.isComposing) return;
      event.preventDefault();
      press([key]);
    });
    onClick("end-input", () => press([END_OF_INPUT]));
    this.close();
  }

  open(): void {
    this.#field.readOnly = this.#endButton.disabled = false;
    this.#field.placeholder = "Press keys here";
    this.#field.focus();
  }

  /** The field keeps the focus, so that a late key presses no button. */
  close(): void {
    this.#field.readOnly = this.#endButton.disabled = true;
    this.#field.placeholder = "Run, and then press keys here";
  }
}
