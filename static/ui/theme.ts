import { h } from "./dom.ts";

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const colors = new Map<string, string>();

function announce(): void {
  colors.clear();
  dispatchEvent(new Event("aircheck:theme"));
}

prefersDark.addEventListener("change", announce);

/** Keeps a choice where the server sees it, so that the next page arrives right and does not flash. */
export function remember(name: "theme" | "language", value: string): void {
  document.cookie = `aircheck_${name}=${value}; Path=/; Max-Age=34560000; SameSite=Lax`;
}

/** Switches between light and dark. Coming back to the system's own means following the system again. */
export function toggleTheme(): void {
  const { dataset } = document.documentElement;
  const other = prefersDark.matches ? "light" : "dark";
  dataset.theme = dataset.theme === other ? "auto" : other;
  remember("theme", dataset.theme);
  announce();
}

/** A colour token such as `accent`, for a canvas. Draw again on the window's `aircheck:theme` event. */
export function color(token: string): string {
  if (!colors.has(token)) {
    const probe = document.body.appendChild(h("i", { style: `color: var(--${token})` }));
    colors.set(token, getComputedStyle(probe).color);
    probe.remove();
  }
  return colors.get(token)!;
}
