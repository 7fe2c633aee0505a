// Light or dark: the system's choice, until the visitor makes one.

import { onClick } from "./dom";

const KEY = "stopwatch.theme";

const root = document.documentElement;
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export function offerThemes(): void {
  withStorage(() => (root.dataset.theme = localStorage.getItem(KEY) ?? ""));
  onClick("theme", () => {
    const isDark = root.dataset.theme ? root.dataset.theme === "dark" : systemIsDark.matches;
    const theme = (root.dataset.theme = isDark ? "light" : "dark");
    withStorage(() => localStorage.setItem(KEY, theme));
  });
}

/** For what cannot take its colours from the style sheet. */
export function onThemeChange(act: () => void): void {
  systemIsDark.addEventListener("change", act);
  new MutationObserver(act).observe(root, { attributeFilter: ["data-theme"] });
}

function withStorage(use: () => void): void {
  try {
    use();
  } catch {
    // Without storage, the choice lasts for this visit.
  }
}
