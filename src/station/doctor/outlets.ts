// The ways by which aircheck reaches people: its port, and its alarms.
import { type ContactAddress, openContact } from "../../devices/hid.ts";
import { contactSubject } from "../../monitor/contact_export.ts";
import { checkMailServer } from "../../monitor/email.ts";
import type { WebhookSettings } from "../../monitor/settings.ts";
import { webhooksOf } from "../../monitor/webhook.ts";
import { formatNeededAt } from "../../monitor/webhook_formats.ts";
import { tlsOptions } from "../access.ts";
import type { Station } from "../station.ts";
import { examine, type Finding, ok, type Verdict, warn } from "./finding.ts";
import { reachServer } from "./reach.ts";

/** Whether the server could listen. */
export function checkServer(station: Station): Promise<Finding> {
  const { host, port } = station.settings.server;
  return examine("server", `${host}:${port}`, async () => {
    const tls = await tlsOptions(station);
    try {
      Deno.listen({ hostname: host, port }).close();
    } catch (error) {
      if (error instanceof Deno.errors.AddrInUse) {
        return warn("The port is in use, by aircheck or by another program");
      }
      throw error;
    }
    return ok(`The port is free${tls ? ", and the certificate fits its key" : ""}`);
  });
}

async function checkUrl(url: string): Promise<Verdict> {
  return ok(`${await reachServer(url)} takes connections`);
}

function checkWebhook({ url, format }: WebhookSettings): Verdict | Promise<Verdict> {
  const needed = formatNeededAt(url) ?? format;
  return needed === format
    ? checkUrl(url)
    : warn(`This service may not show the alarms: set format = "${needed}"`);
}

async function checkContact(address: ContactAddress): Promise<Verdict> {
  await using _contact = await openContact(address);
  return ok("Its USB box opens");
}

/** Whether alarms could get out, and contacts be read. Nothing is sent, and no relay is worked. */
export function checkAlarms(
  { settings: { alarms, channels } }: Station,
): Promise<Finding[]> {
  const checks: Record<string, () => Verdict | Promise<Verdict>> = {};
  const { email, relay, heartbeat } = alarms;
  for (const [name, webhook] of webhooksOf(alarms)) checks[name] = () => checkWebhook(webhook);
  if (heartbeat) checks.heartbeat = () => checkUrl(heartbeat.url);
  if (email) {
    checks.email = () => checkMailServer(email).then(() => ok(`${email.host} is ready to take mail`));
  }
  if (relay) checks.relay = () => checkContact(relay);
  if (Object.keys(checks).length === 0 && Object.values(channels).some(({ source }) => source)) {
    checks.none = () =>
      warn("Alarms reach only the log and the console: set alarms.webhook, .email or .relay");
  }
  for (const [id, { contact_exports }] of Object.entries(channels)) {
    for (const each of contact_exports) checks[contactSubject(id, each)] = () => checkContact(each);
  }
  return Promise.all(Object.entries(checks).map(([subject, look]) => examine("alarms", subject, look)));
}
