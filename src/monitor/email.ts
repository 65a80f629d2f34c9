import type { Transporter } from "nodemailer";
import { formatInstant } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";
import type { StationEvent } from "./event_table.ts";
import { MAX_BACKLOG, type Notifier, type Sender, summaryOf } from "./notify.ts";
import type { EmailSettings } from "./settings.ts";

const TIMEOUT_MS = 20 * SECOND_MS;

async function openTransport(
  { host, security, user, password, ...settings }: EmailSettings,
): Promise<Transporter> {
  const { createTransport } = await import("nodemailer");
  const port = settings.port ?? (security === "tls" ? 465 : user || security === "starttls" ? 587 : 25);
  const secure = security === "tls" || (security === "auto" && port === 465);
  // A password goes in the clear only where the settings say so.
  const requireTLS = security === "starttls" || (security === "auto" && user !== undefined);
  return createTransport({
    host,
    port,
    secure,
    requireTLS,
    // RFC 7435: where plain text would do, a relay's self-signed certificate is no reason to hold back an alarm.
    tls: { rejectUnauthorized: secure || requireTLS },
    ignoreTLS: security === "none",
    auth: user === undefined ? undefined : { user, pass: password },
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
}

/** Connects to the mail server and signs in, and sends nothing. It throws if that fails. */
export async function checkMailServer(settings: EmailSettings): Promise<void> {
  await (await openTransport(settings)).verify();
}

function subjectOf(events: readonly StationEvent[]): string {
  const gravest = events.find(({ type }) => type === "raised") ?? events[0];
  return summaryOf(gravest) + (events.length > 1 ? ` and ${events.length - 1} more` : "");
}

/** Mails events. Those that come together share a mail, since one fault often takes forty channels at once. */
export function emailNotifier(settings: EmailSettings, { name, timeZone }: Sender): Notifier {
  return {
    batchSize: MAX_BACKLOG,
    gatherMs: SECOND_MS,
    restMs: 10 * SECOND_MS,
    async send(events): Promise<void> {
      const paragraphs = events.map((event) =>
        `${formatInstant(Math.floor(event.timeMs / SECOND_MS) * SECOND_MS, timeZone)} ${summaryOf(event)}\n` +
        `${event.message}\n`
      );
      await (await openTransport(settings)).sendMail({
        from: settings.from,
        to: settings.to,
        subject: `[${name}] ${subjectOf(events)}`,
        text: paragraphs.join("\n"),
        // RFC 3834: no out-of-office replies.
        headers: { "Auto-Submitted": "auto-generated" },
      });
    },
  };
}
