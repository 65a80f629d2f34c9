import { request } from "../async/request.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { eventJson } from "./alarm_json.ts";
import { type Notifier, type Sender, summaryOf } from "./notify.ts";
import type { WebhookSettings } from "./settings.ts";

const TIMEOUT_MS = 15_000;
/** These refuse the message itself, and trying it again would hold up all that follow. */
const REFUSALS = [400, 413, 422];

/** Chat services show `text`, and read these signs as the start of a link or of a call to everyone. */
function asChatText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")
    .replace(/@(?=channel|all|here|everyone)/g, "@\u200b");
}

/** Posts each event as JSON. */
export function webhookNotifier({ url, headers }: WebhookSettings, { name, timeZone }: Sender): Notifier {
  // A webhook's path is usually its secret, so messages name the host alone.
  const { host } = new URL(url);
  return {
    batchSize: 1,
    gatherMs: 0,
    restMs: 0,
    async send([event], signal): Promise<void> {
      const text = asChatText(`[${name}] ${summaryOf(event)}: ${event.message}`);
      const allHeaders = new Headers(headers);
      if (!allHeaders.has("Content-Type")) allHeaders.set("Content-Type", "application/json");
      const body = JSON.stringify({ ...eventJson(event, timeZone), station: name, text });
      const response = await request(url, { method: "POST", headers: allHeaders, body, signal }, {
        silenceMs: TIMEOUT_MS,
      }).catch((error) => {
        const reason = messageOf(error.cause ?? error).replace(/ for url \(\S*\)|https?:\/\/\S+/g, "");
        throw new AircheckError("failed", `${host} cannot be reached: ${reason}`);
      });
      response.discard();
      if (response.ok) return;
      const kind = REFUSALS.includes(response.status) ? "invalid" : "failed";
      throw new AircheckError(kind, `${host} answered ${response.status}`);
    },
  };
}
