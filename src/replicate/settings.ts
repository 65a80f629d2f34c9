import * as z from "zod";
import { isPeer, openStore, type RemoteSettings } from "../archive/stores/open_store.ts";
import { peersSchema, s3Schema } from "../archive/stores/remote/settings.ts";
import { messageOf } from "../base/errors.ts";
import { duration, location } from "../schema/fields.ts";

/** A location that can be written to. */
export function destination(baseDir: string): z.ZodType<string, string> {
  return location(baseDir).refine(
    (to) => !isPeer(to),
    "must be a folder or s3://bucket/prefix: a peer is read-only",
  );
}

function backupSchema(baseDir: string) {
  return z.strictObject({
    dest: destination(baseDir).optional()
      .describe(
        "Where automatic backups go, and the console's by default. Each channel gets a folder in it.",
      ),
    console_dests: z.array(destination(baseDir)).default([])
      .describe("Places besides `dest` within which the console may make a backup, such as `/media`."),
    every_days: z.int().min(1).max(366).optional()
      .describe("Back up automatically, this many broadcast days at a time. Default: only when asked."),
    disc: z.boolean().default(false).describe(
      "Make each automatic backup a PTBurn data disc, in place of `dest`.",
    ),
    channels: z.array(z.string()).optional().describe("The channels to back up automatically. Default: all."),
    neighbours: z.boolean().default(false).describe(
      "Add one more recording before the first day and after the last.",
    ),
    compare: z.enum(["hash", "size"]).default("hash")
      .describe("`hash` reads each copy back and compares its SHA-256; `size` compares only sizes."),
    logs: z.boolean().default(true).describe("Copy the days' as-run logs into `log/`."),
  }).refine(
    ({ every_days, dest, disc }) => !every_days || !!dest || disc,
    { path: ["every_days"], error: "needs dest, or disc = true" },
  ).prefault({});
}

const scrubSchema = z.strictObject({
  every_days: z.int().min(0).max(3660).default(30)
    .describe("Each recording is compared with its checksum this often. 0 turns the scrub off."),
  mb_per_second: z.number().min(0.1).max(10_000).default(8)
    .describe("How many megabytes a second the scrub reads at most, for all channels together."),
}).prefault({}).describe("The background check for damaged recordings.");

/** The station's settings for peers, buckets, backups and the scrub. */
export function replicateFields(baseDir: string) {
  return { peers: peersSchema, s3: s3Schema, backup: backupSchema(baseDir), scrub: scrubSchema };
}

/** One channel's settings for healing and shipping. */
export function replicateChannelFields(baseDir: string) {
  return {
    heal_from: z.array(location(baseDir)).default([])
      .describe("Other recorders of the same signal from which gaps are filled, the preferred one first."),
    heal_days: z.int().min(1).max(3660).default(14).describe("How many days back the daily healing looks."),
    ship: z.strictObject({
      to: destination(baseDir)
        .describe(
          "Where finished recordings are uploaded, such as `s3://bucket/ch1`. The channel plays from it too.",
        ),
      keep_local: duration().optional()
        .describe(
          "Delete a local recording this long after its end, once its upload is verified. Default: keep it.",
        ),
    }).optional(),
  };
}

interface Replicated extends RemoteSettings {
  readonly backup: { readonly channels?: readonly string[]; readonly disc: boolean };
  readonly ptburn?: unknown;
  readonly channels: Record<string, {
    readonly folders: readonly string[];
    readonly source?: { readonly mirror?: readonly string[] };
    readonly heal_from: readonly string[];
    readonly ship?: { readonly to: string };
  }>;
}

/** The rules that tie these settings to the others. */
export function checkReplication(settings: Replicated, context: z.RefinementCtx): void {
  const { backup, channels, ptburn } = settings;
  const refuse = (path: string[], message: string): void =>
    context.addIssue({ code: "custom", path, message });
  for (const id of backup.channels ?? []) {
    if (!Object.hasOwn(channels, id)) refuse(["backup", "channels"], `names ${id}, which is not a channel`);
  }
  if (backup.disc && !ptburn) refuse(["backup", "disc"], "needs the robot's hot folder in [ptburn]");
  const shipped: string[] = [];
  for (const [id, { folders, source, heal_from, ship }] of Object.entries(channels)) {
    const locations = { folders, heal_from, source: source?.mirror ?? [], ship: ship ? [ship.to] : [] };
    for (const [key, list] of Object.entries(locations)) {
      try {
        for (const each of list) openStore(each, settings);
      } catch (error) {
        refuse(["channels", id, key], `is wrong: ${messageOf(error)}`);
      }
    }
    const readOnly = "needs a source: a channel without one is read-only";
    if (!source && heal_from.length > 0) refuse(["channels", id, "heal_from"], readOnly);
    if (source?.mirror?.some((from) => folders.includes(from))) {
      refuse(["channels", id, "source", "mirror"], "names one of the channel's own folders");
    }
    if (!ship) continue;
    if (!source) refuse(["channels", id, "ship"], readOnly);
    const to = ship.to.replace(/\/*$/, "/");
    if (shipped.some((other) => other.startsWith(to) || to.startsWith(other))) {
      refuse(["channels", id, "ship", "to"], "overlaps that of another channel: each needs its own");
    }
    shipped.push(to);
  }
}
