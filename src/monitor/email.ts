import { hostname } from "node:os";
import { domainToASCII } from "node:url";
import type { Transporter } from "nodemailer";
import { AircheckError } from "../base/errors.ts";
import { SECOND_MS } from "../time/span.ts";
import { fetchMailToken } from "./mail_token.ts";
import { digestNotice, type Sender } from "./notice.ts";
import { MAX_BACKLOG, type Notifier } from "./notify.ts";
import type { EmailSettings } from "./settings.ts";

const TIMEOUT_MS = 20 * SECOND_MS;

/** The name to greet with. For a machine with no domain nodemailer says `[127.0.0.1]`, which Google's relay refuses. */
export function greetingName(from: string, machine: string = hostname()): string | undefined {
  const domain = /@([^@\s>]+)[^@]*$/.exec(from)?.[1] ?? "";
  return [machine, domain].map((name) => domainToASCII(name))
    .find((name) => /\.[a-z][^.]*$/.test(name) && !/\.(local|localdomain)$/.test(name));
}

async function authOf({ user, password, oauth }: EmailSettings, signal?: AbortSignal) {
  if (user === undefined) return undefined;
  if (!oauth) return { user, pass: password };
  return { type: "OAuth2" as const, user, accessToken: await fetchMailToken(oauth, user, signal) };
}

async function openTransport(settings: EmailSettings, signal?: AbortSignal): Promise<Transporter> {
  const { host, security, user } = settings;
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
    auth: await authOf(settings, signal),
    name: settings.helo ?? greetingName(settings.from),
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  });
}

/** Connects to the mail server and signs in, and sends nothing. It throws if that fails. */
export async function checkMailServer(settings: EmailSettings): Promise<void> {
  await (await openTransport(settings)).verify();
}

/** Mails events. Those that come together share a mail, since one fault often takes forty channels at once. */
export function emailNotifier(settings: EmailSettings, sender: Sender): Notifier {
  return {
    batchSize: MAX_BACKLOG,
    gatherMs: SECOND_MS,
    restMs: 10 * SECOND_MS,
    async send(events, signal): Promise<void> {
      const { title, text } = digestNotice(events, sender);
      const { rejectedErrors = [] } = await (await openTransport(settings, signal)).sendMail({
        from: settings.from,
        to: settings.to,
        subject: title,
        text,
        // RFC 3834: no out-of-office replies.
        headers: { "Auto-Submitted": "auto-generated" },
      });
      // The other recipients have received the mail, so it is not sent again.
      const refusals = rejectedErrors.map(({ recipient, response }: Record<string, string>) =>
        `${recipient} (${response})`
      );
      if (refusals.length > 0) {
        throw new AircheckError(
          "invalid",
          `${settings.host} refuses ${refusals.join(", ")}. Check alarms.email.to`,
        );
      }
    },
  };
}
