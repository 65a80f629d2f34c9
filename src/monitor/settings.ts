import * as z from "zod";
import { LANGUAGES } from "../base/words/template.ts";
import { space } from "../retention/space.ts";
import { duration, path, timeOfDay } from "../schema/fields.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { isTimeZone } from "../time/zone.ts";

const box = z.string().min(1).optional()
  .describe(
    "The USB box, by its path or serial number as `aircheck devices` lists it. Default: the first that fits.",
  );
const input = z.int().min(1).max(4).default(1).describe(
  "The input of a USB-IO 2.0 box, 1 to 4 (J2-0 to J2-3).",
);
const address = z.string().trim().regex(/^[^\r\n]*\S@\S[^\r\n]*$/, "must be an e-mail address");

function isHeader([name, value]: [string, string]): boolean {
  return /^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\x20-\x7e]*$/.test(value);
}

const headers = z.record(z.string(), z.string())
  .refine((headers) => Object.entries(headers).every(isHeader), "must be HTTP headers in plain ASCII")
  .default({}).describe('More request headers, such as `{ Authorization = "Bearer …" }`.');

function httpUrl(example: string): z.ZodURL {
  return z.url({ protocol: /^https?$/, error: `must be a URL such as "${example}"` });
}

const webhook = z.strictObject({
  url: httpUrl("https://chat.example.org/hooks/abc")
    .describe("Where each alarm is posted when it is raised, acknowledged and cleared."),
  format: z.enum(["json", "slack", "mattermost", "discord", "teams", "ntfy"]).default("json")
    .describe("The service that is posted to. `json` is the whole event, for a program of your own."),
  headers,
});

const heartbeat = z.strictObject({
  url: httpUrl("https://monitor.example.org/ping/abc").describe("The URL to call while all is well."),
  every: duration(10 * SECOND_MS, DAY_MS).prefault("1m").describe("The time between calls."),
  strict: z.boolean().default(false).describe(
    "Stop calling while any alarm is active, even if no audio is being lost.",
  ),
  method: z.enum(["GET", "POST", "HEAD"]).default("GET").describe("The request's method."),
  headers,
});

const oauth = (baseDir: string) =>
  z.strictObject({
    tenant: z.string().regex(/^\w[\w.-]*$/, "must be the directory's id or domain").optional()
      .describe("Microsoft 365: the id of the directory in which the application is registered."),
    client_id: z.string().min(1).optional().describe("The application's id."),
    client_secret: z.string().min(1).optional().describe("The application's secret."),
    refresh_token: z.string().min(1).optional().describe(
      "Google: the token that `user` has granted the application.",
    ),
    service_account: path(baseDir).optional()
      .describe("Google Workspace: a service account's JSON key file, in place of all the above."),
    token_url: httpUrl("https://login.example.org/token")
      .refine(
        (url) => /^(https:|http:\/\/(127\.0\.0\.1|localhost)(:\d+)?\/)/i.test(url),
        "must begin with https://",
      )
      .optional().describe("Where tokens come from. Default: Microsoft with a `tenant`, else Google."),
    scope: z.string().min(1).optional().describe(
      "The OAuth scope to ask for. Default: the service's scope for sending mail.",
    ),
  }).refine(
    ({ tenant, client_id, client_secret, refresh_token, service_account, token_url }) =>
      service_account
        ? !(tenant || client_id || client_secret || refresh_token)
        : client_id && client_secret && (tenant || refresh_token || token_url),
    "must have client_id and client_secret with a tenant or a refresh_token, or else service_account alone",
  );

const email = (baseDir: string) =>
  z.strictObject({
    host: z.string().trim().min(1).describe("The SMTP server."),
    port: z.int().min(1).max(65535).optional()
      .describe("Its port. Default: 465 with `tls`, 587 with a `user` or `starttls`, else 25."),
    security: z.enum(["auto", "starttls", "tls", "none"]).default("auto").describe(
      "`tls` from the start, `starttls`, or `none`. `auto` is `tls` on port 465, else STARTTLS if it is offered or " +
        "a password is to be sent.",
    ),
    user: z.string().min(1).optional().describe("The name to sign in with, if the server asks for one."),
    password: z.string().optional().describe("The password of `user`."),
    oauth: oauth(baseDir).optional().describe("Sign in as `user` with OAuth 2, in place of a password."),
    helo: z.string().regex(/^([\w.-]+|\[[\w.:]+\])$/, 'must be a host name such as "logger.example.org"')
      .optional()
      .describe(
        "The name to greet the server with. Default: the machine's name if it has a domain, else the domain of `from`.",
      ),
    from: address.describe("The sender's address."),
    to: z.preprocess((value) => typeof value === "string" ? [value] : value, z.array(address).min(1))
      .describe("The address, or a list of addresses, that gets the mail."),
  }).refine(({ user, password, oauth }) => oauth || (user === undefined) === (password === undefined), {
    error: "must have both user and password, or neither",
  }).refine(({ user, password, oauth }) => !oauth || (user !== undefined && password === undefined), {
    error: "must have a user and no password, to go with oauth",
  });

const relay = z.strictObject({
  box,
  output: z.int().min(1).max(8).default(1).describe("The relay, or the output of a USB-IO 2.0 box, from 1."),
  until: z.enum(["acknowledged", "cleared"]).default("acknowledged")
    .describe(
      "The contact signals an alarm until it is `acknowledged` (or clears), or until it has `cleared`.",
    ),
  invert: z.boolean().default(false)
    .describe("Hold the contact closed while all is well, so that a power cut also gives the signal."),
});

const masterClock = z.strictObject({
  type: z.enum(["bcd", "pulse", "contact"])
    .describe("`bcd` time code on a serial port, a `pulse` on a serial port, or a `contact` on a USB box."),
  port: z.string().min(1).optional().describe("The serial port, such as `/dev/ttyUSB0` or `COM3`."),
  baud: z.int().min(50).max(4_000_000).optional().describe(
    "Its speed. Default: 2400 for `bcd`, 38400 for `pulse`.",
  ),
  box,
  input,
  at: z.string({ error: 'must be a minute and second in quotes, such as "59:00"' })
    .regex(/^[0-5]?\d:[0-5]\d$/, 'must be a minute and second such as "59:00"')
    .transform((text) => Number(text.slice(0, -3)) * MINUTE_MS + Number(text.slice(-2)) * SECOND_MS)
    .prefault("00:00").describe("The minute and second of each hour that a pulse or contact stands for."),
  window: duration(100, HOUR_MS / 2).prefault("30s")
    .describe("A pulse or contact further than this from `at`, either way, is ignored."),
  delay: duration(-10 * SECOND_MS, 10 * SECOND_MS).prefault(0)
    .describe("How long after the true moment the signal arrives."),
  timezone: z.string().refine(isTimeZone, 'must be a time zone such as "UTC"').optional()
    .describe("The zone that the master clock shows. Default: the station's."),
  lost_after: duration(SECOND_MS, 7 * DAY_MS).optional()
    .describe("Raise an alarm after this long with no good signal. Default: 30s for `bcd`, else 65m."),
}).superRefine(({ type, port }, context) => {
  if ((type === "contact") === (port === undefined)) return;
  const message = port ? 'does not go with type = "contact": use box' : "is missing: name the serial port";
  context.addIssue({ code: "custom", path: ["port"], message });
});

function contactExport(baseDir: string) {
  return z.strictObject({
    box,
    input,
    folder: path(baseDir).describe("Where the clip is written. Keep it apart from the recordings."),
    before: duration(0, DAY_MS).optional().describe("The clip starts this long before the contact closes."),
    after: duration(0, HOUR_MS).optional().describe("The clip ends this long after the contact closes."),
    from: timeOfDay().optional().describe(
      "In place of `before`: the clip starts at the most recent occurrence of this time of day.",
    ),
    to: timeOfDay().optional().describe("The time of day at which a clip with `from` ends."),
    format: z.enum(["mp3", "wav"]).optional().describe("The clip's format. Default: the stored one."),
  }).refine(
    ({ before = 0, after = 0, from, to }) =>
      before + after > 0 ? from === undefined && to === undefined : from !== undefined && to !== undefined,
    'must give its span either as before = "5m" (and after), or as from and to',
  );
}

/** `[alarms.webhook]`. */
export type WebhookSettings = z.output<typeof webhook>;
/** `[alarms.email]`. */
export type EmailSettings = z.output<ReturnType<typeof email>>;
/** `[alarms.email.oauth]`. */
export type OauthSettings = z.output<ReturnType<typeof oauth>>;
/** `[alarms.heartbeat]`. */
export type HeartbeatSettings = z.output<typeof heartbeat>;
/** `[alarms.relay]`. */
export type RelaySettings = z.output<typeof relay>;
/** `[master_clock]`. */
export type MasterClockSettings = z.output<typeof masterClock>;
/** One of a channel's `contact_exports`. */
export type ContactExportSettings = z.output<ReturnType<typeof contactExport>>;

/** Who is told of alarms, and the master clock. */
export function monitorFields(baseDir: string) {
  return {
    alarms: z.strictObject({
      name: z.string().trim().min(1).optional()
        .describe("What this recorder is called in mail and webhooks. Default: the machine's name."),
      language: z.enum(LANGUAGES).default("en")
        .describe("The language of mail, and of every webhook format but `json`."),
      disk_low: space().optional()
        .describe(
          'Free space below which a disk is low, such as `"50GB"` or `"5%"`. Default: a day of recording.',
        ),
      webhook: webhook.optional().describe("Post alarms to a URL."),
      webhooks: z.record(z.string().regex(/^[\w-]{1,40}$/, "must be ASCII letters, digits, - and _"), webhook)
        .optional().describe("More webhooks, each under a name of your own."),
      heartbeat: heartbeat.optional().describe(
        "Call a URL while all is well, so that an outside service can warn you when the calls stop.",
      ),
      email: email(baseDir).optional().describe("Send alarms by e-mail."),
      relay: relay.optional().describe("Signal alarms with a contact on a USB relay."),
    }).prefault({}),
    master_clock: masterClock.optional().describe("Follow the station's master clock."),
  };
}

/** What is watched on one channel. */
export function monitorChannelFields(baseDir: string) {
  return {
    dead_air_db: z.number().min(-90).max(0).default(-50)
      .describe("Audio whose louder side is below this RMS level, in dBFS, is dead air."),
    dead_air_after: duration(0, DAY_MS).prefault("30s")
      .describe("How long dead air lasts before it raises an alarm. 0 turns the alarm off."),
    stall_after: duration(0, 31 * DAY_MS).optional().describe(
      "Raise an alarm when no audio has arrived in the folders or peers for this long. Default: off. For a " +
        "mirror: `file_length` plus 10m.",
    ),
    contact_exports: z.array(contactExport(baseDir)).default([])
      .describe("Clips of this channel to write when a contact closes."),
  };
}
