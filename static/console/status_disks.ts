import type { DiskJson, StatusJson } from "../../routes/monitor/status.ts";
import { formatBytes } from "../../src/base/sizes.ts";
import { type Child, h } from "../ui/dom.ts";
import { language, messages } from "../ui/messages.ts";
import { badge } from "../ui/table.ts";

const t = messages({
  free: [
    (free: string, all: string) => `${free} free of ${all}`,
    (free: string, all: string) => `空き ${free} / ${all}`,
  ],
  lasts: [
    (time: string, daily: string) => `Room for ${time} at ${daily} a day`,
    (time: string, daily: string) => `残り ${time}（1 日あたり ${daily}）`,
  ],
  holds: [(time: string) => `Holds ${time} when full`, (time: string) => `満杯時の保存期間 ${time}`],
  ringHolds: [
    (time: string) => `Its ring holds ${time} when full`,
    (time: string) => `満杯時の保存期間 ${time}（リング全体）`,
  ],
  low: ["Low", "残量低下"],
  unreachable: ["Unreachable", "接続不可"],
  more: [(n: number) => ` and ${n} more`, (n: number) => ` ほか ${n} 件`],
  none: ["This server writes to no disk.", "書き込み先のディスクはありません。"],
});

const MAX_FOLDERS_SHOWN = 2;

/** Rounded down, so that it never promises more than there is. */
function daysText(days: number): string {
  const [unit, count] = days >= 2 ? ["day", days] : ["hour", days * 24];
  return Math.floor(count).toLocaleString(language, { style: "unit", unit, unitDisplay: "long" });
}

function drawDisk(
  { folders, total_bytes, free_bytes, bytes_per_day, days_left, days_held, ring, low }: DiskJson,
): HTMLElement {
  const used = h("i", { style: `width: ${100 * (1 - free_bytes / total_bytes)}%` });
  const hidden = folders.length - MAX_FOLDERS_SHOWN;
  return h(
    "div",
    { class: "disk" },
    h(
      "div",
      { class: "row" },
      h("b", {}, t.free(formatBytes(free_bytes), formatBytes(total_bytes))),
      low && badge(t.low, "danger"),
      days_left !== null &&
        h("span", { class: "push muted" }, t.lasts(daysText(days_left), formatBytes(bytes_per_day))),
    ),
    h("div", { class: `gauge ${low ? "danger" : "info"}` }, used),
    days_held !== null && h("div", {}, (ring ? t.ringHolds : t.holds)(daysText(days_held))),
    h(
      "small",
      { title: folders.join("\n") },
      folders.slice(0, MAX_FOLDERS_SHOWN).join(", "),
      hidden > 0 && t.more(hidden),
    ),
  );
}

/** How full each disk is, and the folders that cannot be reached. */
export function drawDisks({ disks, unreachable }: StatusJson): Child {
  if (disks.length + unreachable.length === 0) return h("p", { class: "empty" }, t.none);
  return [
    disks.map(drawDisk),
    unreachable.map(({ folder, reason }) =>
      h("p", { class: "banner danger" }, h("b", {}, t.unreachable), folder, h("small", {}, reason))
    ),
  ];
}
