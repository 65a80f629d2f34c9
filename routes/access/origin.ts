// Where a request comes from: its address, the name it used for this server, and the site that sent it.
import { isIP } from "node:net";
import { hostname } from "node:os";
import { AircheckError } from "../../src/base/errors.ts";
import type { Settings } from "../../src/settings/schema.ts";
import type { RequestContext } from "../context.ts";

/** The `[server]` table. */
export type ServerSettings = Settings["server"];

const MACHINE = hostname().toLowerCase();
const OWN_NAMES = [
  "localhost",
  "*.localhost",
  MACHINE,
  MACHINE.split(".")[0],
  `${MACHINE.split(".")[0]}.local`,
];

/** The host that last passed under each version of the settings. Nearly every request uses the same one. */
const lastPassed = new WeakMap<ServerSettings, string>();

function hostOf({ req: { url } }: RequestContext): string {
  const start = url.indexOf("//") + 2;
  return url.slice(start, url.indexOf("/", start));
}

/**
 * Refuses a name that the server is not known by. A hostile site can point its own name at this machine (DNS
 * rebinding), and browsers would then let its scripts read everything.
 */
export function checkHost(c: RequestContext, server: ServerSettings): void {
  const host = hostOf(c);
  if (lastPassed.get(server) === host) return;
  const name = URL.parse(`http://${host}`)?.hostname.replace(/^\[|[\].]$/g, "");
  if (!name) throw new AircheckError("invalid", "The Host header is not a host name");
  const isKnown = isIP(name) || [...OWN_NAMES, server.host.toLowerCase(), ...server.allowed_hosts]
    .some((known) => known.startsWith("*") ? name.endsWith(known.slice(1)) : name === known);
  if (!isKnown) {
    throw new AircheckError(
      "forbidden",
      `This server does not answer to the name "${name}". If it should, add the name to server.allowed_hosts.`,
    );
  }
  lastPassed.set(server, host);
}

/** Refuses a change that a page of another origin asks for. Programs that are not browsers send neither header. */
export function checkSameOrigin(c: RequestContext): void {
  const site = c.req.header("Sec-Fetch-Site");
  const origin = c.req.header("Origin");
  // Browsers send Sec-Fetch-Site only over HTTPS and to localhost.
  const isOwn = site
    ? site === "same-origin"
    : !origin || URL.parse(origin)?.host === hostOf(c).toLowerCase();
  if (!isOwn) throw new AircheckError("forbidden", "A page of another site may not change anything here");
}

function peerAddress(c: RequestContext): string {
  const { hostname } = c.env.remoteAddr;
  return hostname.startsWith("::ffff:") ? hostname.slice(7) : hostname;
}

/** The visitor's IP address, seen through any trusted proxies. */
export function addressOf(c: RequestContext, { trusted_proxies }: ServerSettings): string {
  let address = peerAddress(c);
  if (!trusted_proxies.includes(address)) return address;
  // Each proxy appends the address it saw; whatever is left of the trusted ones is the visitor's own claim.
  for (const hop of c.req.header("X-Forwarded-For")?.split(",").map((text) => text.trim()).reverse() ?? []) {
    // IIS adds the port.
    const bare = hop.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, "$1$2");
    if (!isIP(bare)) break;
    address = bare;
    if (!trusted_proxies.includes(address)) break;
  }
  return address;
}

/** This server's origin as the visitor sees it. */
export function ownOrigin(c: RequestContext, { trusted_proxies }: ServerSettings): string {
  const isSecure = c.req.url.startsWith("https:") ||
    (trusted_proxies.includes(peerAddress(c)) && c.req.header("X-Forwarded-Proto") === "https");
  return `${isSecure ? "https" : "http"}://${hostOf(c)}`;
}
