// The cut list: the JSON form of a disc, as the player, the API and the `disc` command exchange it.
import * as z from "zod";
import { AircheckError } from "../../base/errors.ts";
import { requestedSpan } from "../../playback/open_answer.ts";
import { parseProcessing } from "../../render/options.ts";
import { formatSpan } from "../../time/format.ts";
import { parseEnd, parseTime } from "../../time/parse.ts";
import { type OptionName, PROCESSING_OPTIONS } from "../../render/settings.ts";
import { daysLater } from "../../time/days_later.ts";
import type { DeliveryContext } from "../context.ts";
import type { Cut } from "../cut.ts";
import { titleText } from "../text.ts";
import type { Disc } from "./disc.ts";
import { MAX_TRACKS } from "./red_book.ts";

/** A cut list, version 1. */
export const cutListSchema = z.strictObject({
  version: z.literal(1).default(1),
  kind: z.enum(["audio", "data"]).default("audio"),
  titles: z.array(titleText()).max(3, "must be three titles at most").default([]),
  tracks: z.array(z.strictObject({
    channel: z.string().max(100),
    from: z.string().max(100),
    to: z.string().max(100),
    title: titleText().optional(),
    subtitle: titleText().optional(),
  })).min(1).max(MAX_TRACKS, "must be 99 tracks at most"),
  copies: z.int().min(1).max(999).default(1),
  action: z.enum(["both", "burn", "print"]).optional(),
  numbers: z.boolean().optional(),
  levels: z.partialRecord(
    z.enum(Object.keys(PROCESSING_OPTIONS) as OptionName[]),
    z.union([z.string().max(20), z.number()]).transform(String),
  ).optional(),
});

/** A cut list that has been checked. */
export type CutList = z.output<typeof cutListSchema>;

function cutOf(context: DeliveryContext, track: CutList["tracks"][number], shiftDays: number): Cut {
  const { channel, from, to, title, subtitle } = track;
  const givenMs = parseTime(from, context.calendar);
  const lengthMs = parseEnd(to, givenMs, context.calendar) - givenMs;
  const fromMs = daysLater(givenMs, shiftDays, context.calendar.timeZone);
  const span = requestedSpan({ fromMs, toMs: fromMs + lengthMs });
  return { ...span, channelId: context.channel(channel).id, title, subtitle };
}

/** The disc that a cut list describes, optionally at the same times of day so many days later. */
export function discOfList(context: DeliveryContext, list: CutList, shiftDays: number = 0): Disc {
  const { kind, titles, copies, action, numbers } = list;
  const cuts = list.tracks.map((track, index) => {
    try {
      return cutOf(context, track, shiftDays);
    } catch (cause) {
      if (!(cause instanceof AircheckError)) throw cause;
      throw new AircheckError("invalid", `Track ${index + 1}: ${cause.message}`, { cause });
    }
  });
  const processing = { ...context.processing.disc, ...parseProcessing(list.levels ?? {}) };
  return { kind, titles, cuts, copies, action, numbers, processing };
}

/** A list with its times in RFC 3339, so that it means the same whatever becomes of the station's zone. */
export function withExactTimes(context: DeliveryContext, list: CutList): CutList {
  const spans = discOfList(context, list).cuts.map((cut) => formatSpan(cut, context.calendar.timeZone));
  return { ...list, tracks: list.tracks.map((track, index) => ({ ...track, ...spans[index] })) };
}
