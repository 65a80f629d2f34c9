import type { Clock } from "./clock.ts";
import type { Command } from "./key_text.ts";

const TEXT_FIELD = "textarea, select, input:not([type=radio], [type=checkbox], [type=range])";
const PRESSABLE = "button, a, input, summary, [role=button], aside [tabindex]";
/** What the arrow and page keys already move in. */
const NAVIGABLE = "input, aside";
/** Holding one of these down repeats it. Holding F5 must not start thirty downloads. */
const REPEATING = /Arrow|Page|^[-+=,.]$/;

function keyName({ key, shiftKey }: KeyboardEvent): string {
  // A sign is named by itself, whatever it takes to type it.
  if (key.length === 1 && !/[a-z ]/i.test(key)) return key;
  return (shiftKey ? "Shift+" : "") + (key === " " ? "Space" : key.length === 1 ? key.toUpperCase() : key);
}

function isTaken(name: string, target: Element): boolean {
  if (/^(F\d+|Escape)$/.test(name)) return false;
  return target.matches(TEXT_FIELD) || (/Space|Enter/.test(name) && !!target.closest(PRESSABLE)) ||
    (/Arrow|Page/.test(name) && !!target.closest(NAVIGABLE));
}

/** Runs commands at their keys, and sends digits to the clock, unless the focus has a use of its own for them. */
export function listenToKeys(commands: readonly (Command | undefined)[], clock: Clock): void {
  addEventListener("keydown", (event) => {
    const hasModifier = (event.ctrlKey || event.altKey || event.metaKey) &&
      !event.getModifierState("AltGraph");
    if (
      event.defaultPrevented || event.isComposing || hasModifier || document.querySelector("dialog[open]")
    ) return;
    const name = keyName(event);
    if (isTaken(name, event.target as Element)) return;
    if (/^[0-9０-９]$/.test(name)) return clock.input.focus();
    const command = commands.find((each) => each?.keys.includes(name === "Enter" ? "Space" : name));
    if (!command) return;
    event.preventDefault();
    // A time half typed into IN or OUT counts, as it would on leaving the box.
    if (/^F\d/.test(name) && document.activeElement?.matches(".end input")) {
      (event.target as HTMLElement).blur();
    }
    if (!event.repeat || REPEATING.test(name)) command.run();
  });
}
