import { find, onClick } from "../dom";
import { messageOf, tell } from "../notice";
import { encodeLink } from "./link";
import type { Program } from "./program";

/** Makes the Share button work. */
export function offerSharing(current: () => Program): void {
  const field = find("link", HTMLInputElement);
  const copied = find("copied", HTMLElement);

  async function share(): Promise<void> {
    field.value = new URL(await encodeLink(current()), location.href).href;
    copied.textContent = "";
    find("sharing", HTMLDialogElement).showModal();
    field.select();
  }

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(field.value);
      copied.textContent = "Copied.";
    } catch {
      field.select();
      copied.textContent = "The browser keeps its clipboard closed, so copy the selected link yourself.";
    }
  }

  onClick("share", () => void share().catch((error: unknown) => tell("share", messageOf(error))));
  onClick("copy", () => void copy());
}
