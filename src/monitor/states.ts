// Tells someone of audio that cannot be read, is damaged, or has a doubtful time.
import { isColdStorage } from "../archive/stores/store.ts";
import { repeat } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { redact } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import { formatInstant } from "../time/format.ts";
import { HOUR_MS, MINUTE_MS, SECOND_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { findCoverageQuietly, partsWithin } from "../timeline/coverage.ts";
import { type Fault, metFaults } from "../timeline/faults.ts";
import { surveySpan } from "../timeline/stretches.ts";

const EVERY_MS = 2 * SECOND_MS;
/** The stores are listed, and the faults looked at again, in every so many rounds. */
const ROUNDS_PER_LOOK = 5;
/**
 * Cold storage is unreadable on purpose, and some damage is permanent. Their alarms end once nobody requests that
 * audio.
 */
const FORGET_MS = { unreadable: HOUR_MS, damaged: 24 * HOUR_MS };
const RECENT_MS = 30 * SECOND_MS;

const DOUBT_WORDS = { clock: "the clock stepped or is wrong", timing: "its source did not keep time" };

/** Raises `audio-unreadable` and `audio-damaged` for faults that any query has found, and notes each new doubt. */
export function watchStates(
  channelOf: () => Channel | undefined,
  clock: Channel["clock"],
  alarms: AlarmSink,
): AsyncDisposable {
  let round = 0;
  let wasOut = false;
  let wasDoubtful = false;

  /** Forgets the faults that are over. One remaining fault is enough to keep its alarm raised. */
  async function review({ catalog }: Channel, kind: Fault["kind"]): Promise<void> {
    const met = metFaults(catalog);
    let hasCold = false;
    for (const fault of [...met.values()].filter((each) => each.kind === kind).reverse()) {
      const isCold = isColdStorage(fault.reason);
      if (isCold && hasCold) continue;
      const span = { fromMs: fault.fromMs, toMs: Math.min(fault.toMs, fault.fromMs + HOUR_MS) };
      const isRecent = performance.now() - fault.metAtMs < FORGET_MS[kind];
      const found = isRecent ? (await findCoverageQuietly(catalog, span))[kind] : [];
      if (!found.some(({ reason }) => isColdStorage(reason) === isCold)) met.delete(fault.reason);
      // Health depends on the other faults, so cold storage must not keep them from being looked at.
      else if (isCold) hasCold = true;
      else return;
    }
  }

  async function noteDoubt({ id, catalog, calendar, hasSource }: Channel): Promise<void> {
    if (!hasSource) return;
    const toMs = clock.nowMs() + catalog.offsetMs;
    const span = { fromMs: toMs - RECENT_MS, toMs };
    const [doubt] = partsWithin((await surveySpan(catalog, span)).doubts, [span]);
    if (doubt && !wasDoubtful) {
      const from = formatInstant(doubt.fromMs, calendar.timeZone);
      alarms.note(
        "time-doubtful",
        id,
        `The time of ${id} is doubtful from ${from}: ${DOUBT_WORDS[doubt.reason]}`,
        say(`time-doubtful.${doubt.reason}`, { from }),
      );
    }
    wasDoubtful = !!doubt;
  }

  function judge({ id, catalog, calendar }: Channel): void {
    const when = ({ fromMs, toMs }: Span): string =>
      `from ${formatInstant(fromMs, calendar.timeZone)} to ${formatInstant(toMs, calendar.timeZone)}`;
    const valuesOf = ({ fromMs, toMs, reason }: Fault) => ({
      from: formatInstant(fromMs, calendar.timeZone),
      to: formatInstant(toMs, calendar.timeZone),
      cause: reason,
    });
    const newest = (kind: Fault["kind"]): Fault | undefined =>
      [...metFaults(catalog).values()].findLast((each) => each.kind === kind);
    const [unreadable, damaged] = [newest("unreadable"), newest("damaged")];
    const outage = wasOut ? catalog.outages().find(({ isAbsent }) => !isAbsent) : undefined;
    const what = unreadable
      ? `The audio of ${id} ${when(unreadable)} cannot be read. ${unreadable.reason}`
      : outage && `A folder of ${id} cannot be read. ${outage.store.location}: ${outage.reason}`;
    const phrase = unreadable
      ? say("audio-unreadable", valuesOf(unreadable))
      : outage && say("audio-unreadable.folder", { folder: outage.store.location, cause: outage.reason });
    if (!what || !phrase) alarms.clear("audio-unreadable", id);
    else {
      alarms.raise(
        "audio-unreadable",
        id,
        `${redact(what).replace(/\.$/, "")}. Check that disk, peer or bucket`,
        phrase,
      );
    }
    if (!damaged) return alarms.clear("audio-damaged", id);
    const advice = "Heal it from another recorder or a backup";
    alarms.raise(
      "audio-damaged",
      id,
      `The audio of ${id} ${when(damaged)} is damaged. ${damaged.reason}. ${advice}`,
      say("audio-damaged", valuesOf(damaged)),
    );
  }

  const options = {
    what: `check the audio of ${channelOf()?.id}`,
    clock,
    everyMs: EVERY_MS,
    deadlineMs: 10 * MINUTE_MS,
  };
  return repeat(options, async () => {
    const channel = channelOf();
    if (!channel) return;
    const { catalog } = channel;
    if (++round % ROUNDS_PER_LOOK === 0) {
      // Each listing of a bucket costs money, so a store that was fine is listed only when a query needs it.
      const isLocal = catalog.stores.every((store) => store.folder);
      if (isLocal || wasOut || round === ROUNDS_PER_LOOK) await catalog.files();
      wasOut = catalog.outages().length > 0;
      await review(channel, "unreadable");
      await review(channel, "damaged");
      judge(channel);
      await noteDoubt(channel);
    } else if (round > ROUNDS_PER_LOOK || metFaults(catalog).size > 0) judge(channel);
  });
}
