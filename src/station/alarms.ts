import { hostname } from "node:os";
import { AlarmBook } from "../monitor/alarm_book.ts";
import { emailNotifier } from "../monitor/email.ts";
import { type Sender, startNotifying } from "../monitor/notify.ts";
import { RELAY_SUBJECT, startRelay } from "../monitor/relay.ts";
import { overdueWork, repeat, together } from "../async/loop.ts";
import { migrateStation } from "../state/station_tables.ts";
import { webhookNotifier } from "../monitor/webhook.ts";
import type { Settings } from "../settings/schema.ts";
import { formatDuration } from "../time/format.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { followSetting } from "./follow_setting.ts";
import type { Station } from "./station.ts";

/** The alarms and events, and all that passes them on. */
export type AlarmService = AlarmBook & AsyncDisposable;

const WATCH_MS = 10 * SECOND_MS;

function senderOf({ alarms, timezone }: Settings): Sender {
  return { name: alarms.name ?? hostname(), timeZone: timezone };
}

/** Takes up the alarms that stood at the last stop, and starts the webhook, the mail and the relay. */
export function startAlarms(station: Station): Promise<AlarmService> {
  const { database, clock } = station;
  migrateStation(database);
  const book = new AlarmBook(database, clock);
  const context = { book, database, clock };
  const watching = repeat({ what: "store events", clock, everyMs: WATCH_MS, deadlineMs: MINUTE_MS }, () => {
    const overdue = overdueWork();
    for (const { what, deadlineMs } of overdue) {
      book.raise("work-stalled", what, `Cannot ${what}: it has hung for ${formatDuration(deadlineMs)}`);
    }
    book.clearOthers("work-stalled", overdue.map(({ what }) => what));
    book.store();
  });
  const webhook = followSetting(
    station,
    (settings) => [settings.alarms.webhook, senderOf(settings)] as const,
    ([webhook, sender]) => startNotifying("webhook", webhook && webhookNotifier(webhook, sender), context),
  );
  const email = followSetting(
    station,
    (settings) => [settings.alarms.email, senderOf(settings)] as const,
    ([email, sender]) => startNotifying("email", email && emailNotifier(email, sender), context),
  );
  const relay = followSetting(station, ({ alarms }) => alarms.relay, (relay) => {
    if (relay) return startRelay(relay, book, clock);
    book.clear("contact-lost", RELAY_SUBJECT);
  });
  const stack = new AsyncDisposableStack();
  stack.defer(() => book.store());
  stack.use(together([watching, webhook, email, relay]));
  return Promise.resolve(Object.assign(book, { [Symbol.asyncDispose]: () => stack.disposeAsync() }));
}
