// Keeps the webhooks and the mail in step with the settings.
import { hostname } from "node:os";
import { together } from "../async/loop.ts";
import { emailNotifier } from "../monitor/email.ts";
import type { Sender } from "../monitor/notice.ts";
import { forgetOthers, type NotifierName, type NotifyContext, startNotifying } from "../monitor/notify.ts";
import { webhookNotifier, webhooksOf } from "../monitor/webhook.ts";
import { readerIn } from "../monitor/wording.ts";
import type { Settings } from "../settings/schema.ts";
import { followSetting, followSettings } from "./follow_setting.ts";
import type { Station } from "./station.ts";

function senderOf({ alarms, timezone, channels }: Settings): Sender {
  return { name: alarms.name ?? hostname(), timeZone: timezone, ...readerIn(alarms.language, channels) };
}

/** Everything that is told of alarms. */
export function notifierNames({ alarms }: Settings): NotifierName[] {
  return [...webhooksOf(alarms).keys(), ...alarms.email ? ["email" as const] : []];
}

/** Starts each of them. One that fails holds up no other. */
export function startNotifiers(station: Station, context: NotifyContext): AsyncDisposable {
  return together([
    followSettings(
      station,
      (settings) =>
        [...webhooksOf(settings.alarms)].map(([name, webhook]) =>
          [name, { name, webhook, sender: senderOf(settings) }] as const
        ),
      ({ name, webhook, sender }) => startNotifying(name, webhookNotifier(webhook, sender), context),
    ),
    followSetting(
      station,
      (settings) => [settings.alarms.email, senderOf(settings)] as const,
      ([email, sender]) => email && startNotifying("email", emailNotifier(email, sender), context),
    ),
    followSetting(station, notifierNames, (names) => void forgetOthers(names, context)),
  ]);
}
