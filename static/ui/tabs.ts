import { h } from "./dom.ts";

/** A row of tabs and their panels. */
export interface Tabs {
  readonly element: HTMLElement;
  /** Adds a tab, and returns a function that brings it to the front. */
  add(label: string, panel: HTMLElement): () => void;
}

let count = 0;

/** Tabs that the arrow keys move between. The first one added is shown. */
export function createTabs(): Tabs {
  const entries: { tab: HTMLElement; holder: HTMLElement }[] = [];
  const list = h("div", { class: "tabs", role: "tablist" });
  const element = h("div", { class: "tabbed" }, list);

  function show(shown: number): void {
    for (const [index, { tab, holder }] of entries.entries()) {
      tab.ariaSelected = String(index === shown);
      tab.tabIndex = index === shown ? 0 : -1;
      holder.hidden = index !== shown;
    }
  }

  function add(label: string, panel: HTMLElement): () => void {
    const index = entries.length;
    const id = `tab-${count++}`;
    const onkeydown = (event: KeyboardEvent): void => {
      const step = { ArrowLeft: entries.length - 1, ArrowRight: 1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const next = (index + step) % entries.length;
      show(next);
      entries[next].tab.focus();
    };
    const tab = h(
      "button",
      { type: "button", role: "tab", id, onclick: () => show(index), onkeydown },
      label,
    );
    const holder = h("div", { role: "tabpanel", "aria-labelledby": id }, panel);
    entries.push({ tab, holder });
    list.append(tab);
    element.append(holder);
    show(Math.max(0, entries.findIndex(({ tab }) => tab.ariaSelected === "true")));
    return () => show(index);
  }

  return { element, add };
}
