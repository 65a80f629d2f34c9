import { say } from "../base/words/phrase.ts";
import { AlarmBook } from "../monitor/alarm_book.ts";
import { RELAY_SUBJECT, startRelay } from "../monitor/relay.ts";
import { overdueWork, repeat, together } from "../async/loop.ts";
import { migrateStation } from "../state/station_tables.ts";
import { formatDuration } from "../time/format.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { followSetting } from "./follow_setting.ts";
import { startNotifiers } from "./notifying.ts";
import type { Station } from "./station.ts";

/** The alarms and events, and all that passes them on. */
export type AlarmService = AlarmBook & AsyncDisposable;

const WATCH_MS = 10 * SECOND_MS;

/** Takes up the alarms that stood at the last stop, and starts the webhook, the mail and the relay. */
export function startAlarms(station: Station): Promise<AlarmService> {
  const { database, clock } = station;
  migrateStation(database);
  const book = new AlarmBook(database, clock);
  const watching = repeat({ what: "store events", clock, everyMs: WATCH_MS, deadlineMs: MINUTE_MS }, () => {
    const overdue = overdueWork();
    for (const { what, deadlineMs } of overdue) {
      const duration = formatDuration(deadlineMs);
      book.raise(
        "work-stalled",
        what,
        `Cannot ${what}: it has hung for ${duration}`,
        say("work-stalled", { duration }),
      );
    }
    book.clearOthers("work-stalled", overdue.map(({ what }) => what));
    book.store();
  });
  const notifiers = startNotifiers(station, { book, database, clock });
  const relay = followSetting(station, ({ alarms }) => alarms.relay, (relay) => {
    if (relay) return startRelay(relay, book, clock);
    book.clear("contact-lost", RELAY_SUBJECT);
  });
  const stack = new AsyncDisposableStack();
  stack.defer(() => book.store());
  stack.use(together([watching, notifiers, relay]));
  return Promise.resolve(Object.assign(book, { [Symbol.asyncDispose]: () => stack.disposeAsync() }));
}
