// The rules that hold between delivery's settings and the rest.
import { sep } from "node:path";
import type * as z from "zod";
import { AircheckError } from "../base/errors.ts";
import { DAY_MS } from "../time/span.ts";
import { checkFit } from "./disc/red_book.ts";
import type { DiscSettings } from "./disc/settings.ts";
import type { DistSettings } from "./site/settings.ts";
import { fieldsInName } from "./episode_name.ts";
import { slotLengthMs, slotStartMs } from "./programmes/schedule.ts";
import { type MergeSettings, type Programme, WEEKDAYS } from "./programmes/settings.ts";

interface Checked {
  readonly day_start: number;
  readonly channels: Readonly<Record<string, { readonly folders: readonly string[] }>>;
  readonly merge: MergeSettings;
  readonly dist?: DistSettings;
  readonly disc: DiscSettings;
}

type Refuse = (path: (string | number)[], message: string) => void;

function checkDiscFits(programme: Programme, pauseMs: number, refuse: Refuse): void {
  const { slots, pad_before, pad_after, speed = 1 } = programme;
  const lengths = slots.map((slot) =>
    [...new Set(slot.days)].map(() => (slotLengthMs(slot) + pad_before + pad_after) / speed)
  );
  try {
    for (const disc of programme.weekly ? [lengths.flat()] : lengths.map(([ms]) => [ms])) {
      checkFit(disc, pauseMs);
    }
  } catch (error) {
    if (!(error instanceof AircheckError)) throw error;
    refuse(["slots"], error.message);
  }
}

function checkProgrammes({ merge, channels, day_start, disc }: Checked, refuseAt: Refuse): void {
  const spellings = new Map<string, string>();
  const starts = new Set<string>();
  for (const [index, programme] of merge.programmes.entries()) {
    const refuse: Refuse = (path, message) => refuseAt(["merge", "programmes", index, ...path], message);
    // Windows and macOS take two names that differ only in case for one.
    const name = fieldsInName(programme.fields).join("][").toLowerCase();
    const spelling = [0, 1, 2].map((at) => programme.fields[at] ?? "").join("][").normalize("NFC");
    if ((spellings.get(name) ?? spelling) !== spelling) {
      refuse(["fields"], `would give the same file names as [${spellings.get(name)}]`);
    }
    spellings.set(name, spelling);
    for (const [at, slot] of programme.slots.entries()) {
      if (!Object.hasOwn(channels, slot.channel)) {
        refuse(
          ["slots", at, "channel"],
          `is not a channel. Channels: ${Object.keys(channels).join(", ") || "none"}`,
        );
      }
      const keys = slot.days.map((day) =>
        `${name} ${programme.output} ${WEEKDAYS.indexOf(day) * DAY_MS + slotStartMs(slot, day_start)}`
      );
      if (programme.weekly) continue;
      if (keys.some((key) => starts.has(key))) {
        refuse(
          ["slots", at],
          "starts with another slot that has the same fields, so both would get one file name",
        );
      }
      for (const key of keys) starts.add(key);
    }
    if (programme.output === "audio_disc") checkDiscFits(programme, disc.pause, refuse);
  }
}

/** Refuses slots on unknown channels, names that would clash, discs that overflow, and output among recordings. */
export function checkDelivery(settings: Checked, context: z.RefinementCtx): void {
  // A setting that has been refused already has not been given its proper type.
  if (context.issues.length > 0) return;
  const refuse: Refuse = (path, message) => context.addIssue({ code: "custom", path, message });
  checkProgrammes(settings, refuse);
  const outputs = {
    merge: settings.merge.programmes.length > 0 && settings.merge.folder,
    dist: settings.dist?.folder,
  };
  for (const [table, output] of Object.entries(outputs)) {
    for (const [id, { folders }] of Object.entries(settings.channels)) {
      if (!output || !folders.some((folder) => (output + sep).startsWith(folder + sep))) continue;
      refuse([table, "folder"], `lies in a folder of ${id}, where its files would be taken for recordings`);
    }
  }
  const { dist, merge } = settings;
  if (
    dist && (dist.sources ?? [merge.folder]).some((source) => (source + sep).startsWith(dist.folder + sep))
  ) {
    refuse(["dist", "folder"], "holds a merge folder, whose files would be published at guessable addresses");
  }
}
