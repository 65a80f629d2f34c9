import { pauseAfter } from "../async/back_off.ts";
import { Deadline, unlessAborted } from "../async/deadline.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import type { Database } from "../state/database.ts";
import type { Clock } from "../time/clock.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import type { AlarmBook } from "./alarm_book.ts";
import type { StationEvent } from "./event_table.ts";
import { inBackground } from "../async/loop.ts";
import { loadValue, saveValue } from "../state/station_tables.ts";

/** The ways to notify someone who is not watching the console. */
export type NotifierName = "webhook" | `webhooks.${string}` | "email";

/** Sends events somewhere. */
export interface Notifier {
  /** The most events that one message holds. */
  readonly batchSize: number;
  /** How long to wait for more events before a message, and how long after it. */
  readonly gatherMs: number;
  readonly restMs: number;
  /** It throws an `invalid` error if this message is not to be sent again, and any other if it is worth another try. */
  send(events: readonly StationEvent[], signal: AbortSignal): Promise<void>;
}

/** The one kind of note that is sent on. */
export const TEST_KIND = "test";

/** After a long outage only the newest events are worth sending. */
export const MAX_BACKLOG = 500;

const RETRY_PAUSES = { firstMs: 2 * SECOND_MS, longestMs: 5 * MINUTE_MS };
const SEND_LIMIT_MS = 2 * MINUTE_MS;

/** How many failures in a row raise `notify-failed`. */
export const FAILURES_BEFORE_ALARM = 3;

function isNewsFor(name: NotifierName, { type, kind, subject }: StationEvent): boolean {
  return type === "note" ? kind === TEST_KIND : !(kind === "notify-failed" && subject === name);
}

/** What notifying works with. */
export interface NotifyContext {
  readonly book: AlarmBook;
  readonly database: Database;
  readonly clock: Clock;
}

function savePlace(database: Database, name: NotifierName, eventId: number | null): void {
  try {
    saveValue(database, `notified-${name}`, eventId);
  } catch (error) {
    log.warn(`After a restart the ${name} may be sent an event again: ${messageOf(error)}`);
  }
}

/**
 * Drops the positions and alarms of notifiers removed from the settings. A notifier added later gets only new events.
 */
export function forgetOthers(names: readonly NotifierName[], { book, database }: NotifyContext): void {
  for (const name of loadValue(database, "notifiers") ?? ["webhook", "email"] as const) {
    if (names.includes(name)) continue;
    if (loadValue(database, `notified-${name}`) !== undefined) savePlace(database, name, null);
    book.clear("notify-failed", name);
  }
  try {
    saveValue(database, "notifiers", names);
  } catch (error) {
    log.warn(`Cannot store who is told of alarms: ${messageOf(error)}`);
  }
}

/** Sends each alarm's events in order, and goes on after an outage or a restart from where it was. */
export function startNotifying(
  name: NotifierName,
  notifier: Notifier,
  { book, database, clock }: NotifyContext,
): AsyncDisposable {
  let sentId = Math.min(loadValue(database, `notified-${name}`) ?? Infinity, book.lastId);
  savePlace(database, name, sentId);
  return inBackground(`send alarms by ${name}`, async (signal) => {
    for (let failures = 0; !signal.aborted;) {
      await book.eventAfter(sentId, signal);
      if (notifier.gatherMs > 0) await clock.sleep(notifier.gatherMs, signal);
      if (signal.aborted) return;
      let events: StationEvent[] = [];
      try {
        events = book.events({
          afterId: Math.max(sentId, book.lastId - MAX_BACKLOG),
          limit: notifier.batchSize,
        });
        const news = events.filter((event) => isNewsFor(name, event));
        if (news.length > 0) {
          using deadline = new Deadline(SEND_LIMIT_MS, signal);
          await unlessAborted(deadline.signal, notifier.send(news, deadline.signal));
          failures = 0;
          book.clear("notify-failed", name);
        }
      } catch (error) {
        if (signal.aborted) return;
        const message = `Cannot send alarms by ${name}: ${messageOf(error)}`;
        const isHopeless = error instanceof AircheckError && error.kind === "invalid";
        if (++failures >= FAILURES_BEFORE_ALARM || isHopeless) {
          book.raise("notify-failed", name, message, say("notify-failed", { cause: messageOf(error) }));
        } else log.warn(message);
        if (!isHopeless) {
          await clock.sleep(pauseAfter(failures, RETRY_PAUSES), signal);
          continue;
        }
      }
      savePlace(database, name, sentId = events.at(-1)?.id ?? book.lastId);
      if (notifier.restMs > 0 && events.some((event) => isNewsFor(name, event))) {
        await clock.sleep(notifier.restMs, signal);
      }
    }
  });
}
