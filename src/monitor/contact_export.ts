import { extname, join } from "node:path";
import type { AlarmSink } from "../base/alarm_sink.ts";
import type { HidDriver } from "../devices/hid.ts";
import { messageOf } from "../base/errors.ts";
import { type Phrase, say } from "../base/words/phrase.ts";
import { openAnswer } from "../playback/open_answer.ts";
import { readAnswer } from "../playback/read_answer.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { addDays, broadcastDate, type Calendar, timeOnDay } from "../time/broadcast_day.ts";
import { formatDuration } from "../time/format.ts";
import { SECOND_MS, type Span, totalMs } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findLiveEdge } from "../timeline/live_edge.ts";
import { watchContact } from "./inputs.ts";
import { inBackground, together } from "../async/loop.ts";
import type { ContactExportSettings } from "./settings.ts";

/** A faulty switch must not fill the disk with clips. */
const MAX_UNDER_WAY = 8;
const EDGE_POLL_MS = 250;

/** The subject of the alarm that says that an export's contact cannot be read. */
export function contactSubject(channelId: string, { box, input }: ContactExportSettings): string {
  return [channelId, box, `input ${input}`].filter(Boolean).join(" ");
}

/** The span to export when the contact closes at `closedMs`. */
export function spanToExport(
  { before = 0, after = 0, from, to }: Pick<ContactExportSettings, "before" | "after" | "from" | "to">,
  closedMs: number,
  calendar: Calendar,
): Span {
  if (from === undefined || to === undefined) {
    const secondMs = Math.ceil(closedMs / SECOND_MS) * SECOND_MS;
    return { fromMs: secondMs - before, toMs: secondMs + after };
  }
  let date = broadcastDate(closedMs, calendar);
  while (timeOnDay(date, from, calendar) > closedMs) date = addDays(date, -1);
  const fromMs = timeOnDay(date, from, calendar);
  while (timeOnDay(date, to, calendar) <= fromMs) date = addDays(date, 1);
  return { fromMs, toMs: timeOnDay(date, to, calendar) };
}

async function unusedPath(folder: string, name: string): Promise<string> {
  for (let copy = 1;; copy++) {
    const extension = extname(name);
    const path = join(folder, copy === 1 ? name : `${name.slice(0, -extension.length)}_${copy}${extension}`);
    if (!await statIfExists(path)) return path;
  }
}

/** Writes a span to the folder once all of it has been recorded, or at a stop as much as has been. */
async function exportSpan(
  channel: Channel,
  span: Span,
  { folder, format }: ContactExportSettings,
  stopping: AbortSignal,
): Promise<[message: string, phrase: Phrase]> {
  using _held = channel.catalog.hold(span);
  let toMs = span.toMs;
  for (let edge; (edge = await findLiveEdge(channel)) && edge.settledMs < toMs;) {
    if (stopping.aborted) toMs = edge.settledMs;
    await channel.clock.sleep(EDGE_POLL_MS, stopping);
  }
  const answer = await openAnswer(channel, { fromMs: span.fromMs, toMs, container: format });
  const path = await unusedPath(folder, answer.fileName);
  await writeWhole(path, readAnswer(channel, answer));
  const missingMs = totalMs(answer.gaps) + span.toMs - toMs;
  if (missingMs < 1) return [`Exported ${path}`, say("contact-export", { file: path })];
  const duration = formatDuration(missingMs);
  return [
    `Exported ${path}, with ${duration} missing`,
    say("contact-export.partial", { file: path, duration }),
  ];
}

/** Exports a clip of a channel each time a contact closes. */
export function startContactExport(
  channel: Channel,
  settings: ContactExportSettings,
  alarms: AlarmSink,
  driver?: HidDriver,
): AsyncDisposable {
  const { id, clock, calendar } = channel;
  const subject = contactSubject(id, settings);
  const underWay = new Map<number, AsyncDisposable>();
  const fail = (reason: string): void =>
    alarms.raise(
      "export-failed",
      id,
      `Cannot export from ${id}: ${reason}`,
      say("export-failed", { cause: reason }),
    );

  function onClose(): void {
    const span = spanToExport(settings, clock.nowMs(), calendar);
    if (underWay.has(span.fromMs)) return;
    if (underWay.size >= MAX_UNDER_WAY) return fail(`${MAX_UNDER_WAY} exports are under way already`);
    underWay.set(
      span.fromMs,
      inBackground(`export from ${id}`, async (signal) => {
        try {
          alarms.note("contact-export", id, ...await exportSpan(channel, span, settings, signal));
          alarms.clear("export-failed", id);
        } catch (error) {
          fail(messageOf(error));
        } finally {
          underWay.delete(span.fromMs);
        }
      }),
    );
  }

  function onFault(fault: string | undefined): void {
    if (fault) {
      alarms.raise(
        "contact-lost",
        subject,
        `The export contact of ${id} cannot be read: ${fault}`,
        say("contact-lost.export", { channel: id, cause: fault }),
      );
    } else alarms.clear("contact-lost", subject);
  }

  const watch = watchContact(settings, clock, onClose, onFault, driver);
  return { [Symbol.asyncDispose]: () => together([watch, ...underWay.values()])[Symbol.asyncDispose]() };
}
