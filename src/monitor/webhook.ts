import { AircheckError } from "../base/errors.ts";
import { callUrl } from "./call_url.ts";
import type { Sender } from "./notice.ts";
import type { Notifier, NotifierName } from "./notify.ts";
import type { WebhookSettings } from "./settings.ts";
import { WEBHOOK_FORMATS } from "./webhook_formats.ts";

/** These statuses reject the message itself. Retrying it would delay all later messages. */
const REFUSALS = [400, 413, 422];

/** Every webhook of `[alarms]`, by the name that alarms and the API give it. */
export function webhooksOf(
  alarms: {
    readonly webhook?: WebhookSettings;
    readonly webhooks?: Readonly<Record<string, WebhookSettings>>;
  },
): Map<NotifierName, WebhookSettings> {
  const all = new Map<NotifierName, WebhookSettings>(alarms.webhook ? [["webhook", alarms.webhook]] : []);
  for (const [id, each] of Object.entries(alarms.webhooks ?? {})) all.set(`webhooks.${id}`, each);
  return all;
}

/** Posts each event, in the service's format. */
export function webhookNotifier(settings: WebhookSettings, sender: Sender): Notifier {
  const { restMs, post } = WEBHOOK_FORMATS[settings.format];
  return {
    batchSize: 1,
    gatherMs: 0,
    restMs,
    async send([event], signal): Promise<void> {
      const { body, query = {} } = post(event, sender);
      const url = new URL(settings.url);
      for (const [name, value] of Object.entries(query)) {
        if (!url.searchParams.has(name)) url.searchParams.set(name, value);
      }
      const isText = typeof body === "string";
      const headers = new Headers(settings.headers);
      if (!isText && !headers.has("Content-Type")) headers.set("Content-Type", "application/json");
      const response = await callUrl(url, {
        method: "POST",
        headers,
        body: isText ? body : JSON.stringify(body),
        signal,
      });
      response.discard();
      if (response.ok) return;
      const kind = REFUSALS.includes(response.status) ? "invalid" : "failed";
      const advice = kind === "invalid" ? ". Check that its format is the service's" : "";
      throw new AircheckError(kind, `${url.host} answered ${response.status}${advice}`);
    },
  };
}
