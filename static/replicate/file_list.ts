import { formatBytes } from "../../src/base/sizes.ts";
import type { PlanJson } from "../../src/replicate/backup/json_types.ts";
import type { Calendar } from "../../src/time/broadcast_day.ts";
import { badge, createTable } from "../ui/table.ts";
import { h, setText } from "../ui/dom.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { t } from "./words.ts";

const TONES = { new: "", present: "ok", different: "warn" } as const;

/** The files of a plan, each with a box. The names of those that are unticked are kept in `excluded`. */
export function fileList(plan: PlanJson, calendar: Calendar, excluded: Set<string>): HTMLElement {
  const summary = h("p", { role: "status" });
  const sumUp = (): void => {
    const chosen = plan.files.filter(({ name }) => !excluded.has(name));
    const bytes = chosen.reduce((sum, file) => sum + (file.state === "present" ? 0 : file.bytes), 0);
    const free = plan.free_bytes === null ? "" : ` · ${t.free(formatBytes(plan.free_bytes))}`;
    setText(summary, t.chosen(chosen.length, formatBytes(bytes)) + free);
  };
  const boxes = new Map<string, HTMLInputElement>();
  let lastIndex = 0;
  const toggle = (name: string, { shiftKey }: MouseEvent): void => {
    const index = plan.files.findIndex((file) => file.name === name);
    const [first, last] = [index, shiftKey ? lastIndex : index].sort((a, b) => a - b);
    const { checked } = boxes.get(name)!;
    for (const file of plan.files.slice(first, last + 1)) {
      boxes.get(file.name)!.checked = checked;
      excluded[checked ? "delete" : "add"](file.name);
    }
    lastIndex = index;
    sumUp();
  };
  const choice = ({ name }: { name: string }): HTMLElement => {
    boxes.set(name, h("input", { type: "checkbox", checked: true, onclick: (event) => toggle(name, event) }));
    return h("label", { class: "check mono" }, boxes.get(name), name);
  };
  const table = createTable<PlanJson["files"][number]>([
    [t.file, choice],
    [t.starts, ({ from }) => from && dateTimeText(Date.parse(from), calendar), "mono"],
    [t.size, ({ bytes }) => formatBytes(bytes), "number"],
    [t.atDest, ({ state }) => badge(t[state], TONES[state])],
  ], t.noFiles);
  table.show(plan.files);
  sumUp();
  return h(
    "div",
    { class: "stack" },
    plan.warnings.map((warning) => h("p", { class: "banner warn" }, warning)),
    h("div", { class: "scroll", style: "max-height: 22rem" }, table.element),
    summary,
  );
}
