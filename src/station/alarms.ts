import { hostname } from "node:os";
import { AlarmBook } from "../monitor/alarm_book.ts";
import { emailNotifier } from "../monitor/email.ts";
import { type Sender, startNotifying } from "../monitor/notify.ts";
import { RELAY_SUBJECT, startRelay } from "../monitor/relay.ts";
import { repeat } from "../monitor/repeat.ts";
import { migrateMonitor } from "../monitor/tables.ts";
import { webhookNotifier } from "../monitor/webhook.ts";
import type { Settings } from "../settings/schema.ts";
import { SECOND_MS } from "../time/span.ts";
import { followSetting } from "./follow_setting.ts";
import type { Station } from "./station.ts";

/** The alarms and events, and all that passes them on. */
export type AlarmService = AlarmBook & AsyncDisposable;

const STORE_RETRY_MS = 10 * SECOND_MS;

function senderOf({ alarms, timezone }: Settings): Sender {
  return { name: alarms.name ?? hostname(), timeZone: timezone };
}

/** Takes up the alarms that stood at the last stop, and starts the webhook, the mail and the relay. */
export function startAlarms(station: Station): Promise<AlarmService> {
  const { database, clock } = station;
  migrateMonitor(database);
  const book = new AlarmBook(database, clock);
  const context = { book, database, clock };
  const stack = new AsyncDisposableStack();
  stack.defer(() => book.store());
  stack.use(repeat("store events", clock, STORE_RETRY_MS, () => book.store()));
  stack.use(followSetting(
    station,
    (settings) => [settings.alarms.webhook, senderOf(settings)] as const,
    ([webhook, sender]) => startNotifying("webhook", webhook && webhookNotifier(webhook, sender), context),
  ));
  stack.use(followSetting(
    station,
    (settings) => [settings.alarms.email, senderOf(settings)] as const,
    ([email, sender]) => startNotifying("email", email && emailNotifier(email, sender), context),
  ));
  stack.use(followSetting(station, ({ alarms }) => alarms.relay, (relay) => {
    if (relay) return startRelay(relay, book, clock);
    book.clear("contact-lost", RELAY_SUBJECT);
  }));
  return Promise.resolve(Object.assign(book, { [Symbol.asyncDispose]: () => stack.disposeAsync() }));
}
