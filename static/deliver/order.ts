// Having a cut list made: as a ZIP file, in the drive or by the robot.
import type { DiscsJson, OrderJson } from "../../routes/deliver/discs.ts";
import type { CutList } from "../../src/deliver/disc/cut_list.ts";
import { formatDuration } from "../../src/time/format.ts";
import { api } from "../ui/api.ts";
import { h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";

const t = messages({
  zip: ["ZIP", "ZIP"],
  drive: ["Burn", "書き込み"],
  ptburn: ["Send to the robot", "パブリッシャーへ"],
  queued: [
    "The disc is queued. The console's Discs page shows how it goes.",
    "受け付けました。状況はコンソールの「ディスク作成」に表示されます。",
  ],
  gap: [
    (length: string) => `${length} was never recorded, and is silent on the disc.`,
    (length: string) => `録音のない ${length} は無音になります。`,
  ],
});

/** What this visitor can have done. */
export interface Makers extends Pick<DiscsJson, "drive" | "ptburn"> {
  readonly isAdmin: boolean;
}

/** Has the browser save what a URL gives. */
export function saveUrl(href: string, download: string = ""): void {
  h("a", { href, download }).click();
}

async function order(target: "zip" | "drive" | "ptburn", list: CutList): Promise<void> {
  // What the robot is to do with the label means nothing to the others.
  const plain = { ...list, action: undefined };
  const { url, gap_seconds } = target === "zip"
    ? await api<OrderJson>("/api/discs/downloads", { body: plain })
    : await api<OrderJson>("/api/discs/jobs", { body: { target, list: target === "drive" ? plain : list } });
  if (url) saveUrl(url);
  else toast(t.queued);
  if (gap_seconds > 0) toast(t.gap(formatDuration(gap_seconds * 1000)), "warn");
}

/** A button for each way in which this visitor can have the list made. `onOrdered` follows a job for a machine. */
export function orderButtons(
  makers: Makers,
  listNow: () => CutList,
  onOrdered: () => void,
): HTMLButtonElement[] {
  const machines = (["drive", "ptburn"] as const).filter((target) => makers.isAdmin && makers[target]);
  return (["zip", ...machines] as const).map((target) => {
    async function onclick(): Promise<void> {
      // A second click must not burn a second disc.
      if (button.ariaBusy) return;
      button.ariaBusy = "true";
      await order(target, listNow()).then(() => target !== "zip" && onOrdered(), showError);
      button.ariaBusy = null;
    }
    const button = h("button", { onclick }, target === "zip" && icon("download"), t[target]);
    return button;
  });
}
