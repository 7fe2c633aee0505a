// The keys that work anywhere on the page.

export function offerShortcuts({ run, stop }: Record<"run" | "stop", () => void>): void {
  // This comes before the editor's and the terminal's own use of the key, and Escape after it.
  addEventListener(
    "keydown",
    (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || isTaken(event)) return;
      event.preventDefault();
      event.stopPropagation();
      run();
    },
    { capture: true },
  );
  addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !isTaken(event)) stop();
  });

  if (!/Mac|iPhone|iPad/.test(navigator.userAgent)) return;
  for (const control of document.querySelectorAll<HTMLElement>("#run, #format")) {
    control.title = control.title.replace("Ctrl", "Cmd").replace("Alt", "Option");
  }
}

function isTaken(event: KeyboardEvent): boolean {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- Safari ends a composition first, and leaves only this sign.
  const isComposing = event.isComposing || event.keyCode === 229;
  return isComposing || event.defaultPrevented || document.querySelector("dialog[open]") !== null;
}
