import * as z from "zod";
import { AircheckError } from "../base/errors.ts";
import { duration, parsedBy, path } from "../schema/fields.ts";
import { DAY_MS, MINUTE_MS } from "../time/span.ts";

function parseOrigin(text: string): string {
  const url = URL.parse(text.trim());
  if (text === "*") return text;
  // The origin goes into a Content-Security-Policy, where other signs would be syntax.
  if (url && /^https?:\/\/[\w.:[\]-]+\/$/.test(url.href)) return url.origin;
  throw new AircheckError(
    "invalid",
    'must be an origin with no path, such as "http://intranet:8000", or "*"',
  );
}

function parseHostName(text: string): string {
  if (text === "*") return text;
  const [, wildcard = "", name] = /^(\*\.)?(.*)$/s.exec(text.trim())!;
  const url = URL.parse(`http://${name}`);
  if (url && /^http:\/\/[\w.-]+(:\d+)?\/$/.test(url.href)) return wildcard + url.hostname.replace(/\.$/, "");
  throw new AircheckError("invalid", 'must be a host name such as "logger.example.org" or "*.example.org"');
}

function parseAddress(text: string): string {
  if (z.regexes.ipv4.test(text)) return text;
  const url = /^[\da-f:.]+$/i.test(text) && URL.parse(`http://[${text}]`);
  if (url) return url.hostname.slice(1, -1);
  throw new AircheckError("invalid", 'must be an IP address such as "127.0.0.1"');
}

/** The keys of `[server]` that say who may do what. */
export function accessServerFields(baseDir: string) {
  return {
    access: z.enum(["open", "users"]).default("open")
      .describe("`open` lets anyone who reaches the port listen; `users` asks everyone to sign in."),
    export: z.boolean().default(true)
      .describe("`false` hides and refuses downloads, but a listener can still save the audio that plays."),
    allowed_hosts: z.array(z.string().transform(parsedBy(parseHostName))).default([])
      .describe("Names the server answers to, besides IP addresses, `localhost` and the machine's own name."),
    embed_origins: z.array(z.string().transform(parsedBy(parseOrigin))).default([])
      .describe('Origins whose pages may embed the player, such as `"http://intranet"`; `"*"` for any.'),
    peer_tokens: z.array(
      z.string().regex(/^[!-~]{16,}$/, "must be 16 or more ASCII characters with no space"),
    )
      .default([]).describe(
        "Bearer tokens with which other recorders and Prometheus may read, and only read.",
      ),
    trusted_proxies: z.array(z.string().transform(parsedBy(parseAddress))).default([])
      .describe("Addresses of reverse proxies whose `X-Forwarded-For` and `X-Forwarded-Proto` are trusted."),
    tls: z.strictObject({
      cert: path(baseDir).describe("A PEM file with the server's certificate, then its chain."),
      key: path(baseDir).describe("A PEM file with the certificate's private key, not encrypted."),
    }).optional().describe("Serve HTTPS with this certificate, which is read at the start."),
    session_length: duration(MINUTE_MS, 400 * DAY_MS).prefault("30d")
      .describe("How long a browser stays signed in without being used."),
    max_link_length: duration(MINUTE_MS, 3660 * DAY_MS).prefault("366d")
      .describe("The longest time for which a signed link can be made."),
    listener_links: z.enum(["any", "aired"]).default("any")
      .describe("`aired` limits listeners' signed links to audio that had aired when they were made."),
    audit_keep_days: z.int().min(1).default(400).describe("How many days of the audit trail are kept."),
  };
}
