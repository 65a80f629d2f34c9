import type * as z from "zod";
import { isWithin } from "../files/is_within.ts";
import { type CopySettings, obstacleToCopying } from "../record/settings.ts";
import { isUrl } from "../schema/fields.ts";

/** First path segments that the server uses itself. */
const RESERVED_IDS = ["api", "app", "embed", "static", "dist", "healthz", "metrics"];

interface ChannelPlaces extends CopySettings {
  readonly folders: readonly string[];
  readonly format: string;
  readonly ring?: boolean;
  readonly keep_free?: unknown;
}

/** The rules for channel ids, and those that hold between channels. */
export function checkChannels(channels: Record<string, ChannelPlaces>, context: z.RefinementCtx): void {
  const refuse = (path: string[], message: string): void =>
    context.addIssue({ code: "custom", path, message });
  const entries = Object.entries(channels);
  for (const [index, [id, { folders, source, ring, keep_free }]] of entries.entries()) {
    if (!/^[A-Za-z0-9][\w-]{0,39}$/.test(id)) {
      refuse([id], "is not a channel id: use up to 40 letters, digits, - and _, and put the name in title");
    } else if (RESERVED_IDS.includes(id.toLowerCase())) {
      refuse([id], `is reserved: a channel cannot be called ${RESERVED_IDS.join(", ")}`);
    } else if (entries.slice(0, index).some(([other]) => other.toLowerCase() === id.toLowerCase())) {
      refuse([id], "differs from another channel's id only in letter case");
    }
    if (!source) continue;
    const obstacle = channels[id].format === "copy" && !source.mirror && obstacleToCopying(channels[id]);
    if (obstacle) refuse([id, obstacle.key], obstacle.reason);
    if (ring && !keep_free) refuse([id, "ring"], "needs keep_free, which says when a disk is full");
    const own = folders.filter((folder) => !isUrl(folder));
    if (own.length === 0) refuse([id, "folders"], "needs a folder to record into");
    for (const [otherId, other] of entries.slice(0, index)) {
      const clash = other.source &&
        own.find((a) => other.folders.some((b) => isWithin(a, b) || isWithin(b, a)));
      if (clash) refuse([id, "folders"], `${clash} overlaps a folder of ${otherId}: each needs its own`);
    }
  }
}
