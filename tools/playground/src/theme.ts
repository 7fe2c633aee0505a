// Light or dark: the system's choice, until the visitor makes one.

import { onClick } from "./dom";

const KEY = "stopwatch.theme";

export function offerThemes(): void {
  const { dataset } = document.documentElement;
  withStorage(() => (dataset.theme = localStorage.getItem(KEY) ?? ""));
  onClick("theme", () => {
    const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    const theme = (dataset.theme = isDark ? "light" : "dark");
    withStorage(() => localStorage.setItem(KEY, theme));
  });
}

function withStorage(use: () => void): void {
  try {
    use();
  } catch {
    // Without storage, the choice lasts for this visit.
  }
}
