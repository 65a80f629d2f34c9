import { createPrivateKey, X509Certificate } from "node:crypto";
import { AuditTrail } from "../access/audit_trail.ts";
import { faultOf, type LinkFault } from "../access/link_standing.ts";
import { type Grant, Links } from "../access/links.ts";
import { openStreamsOf } from "../access/open_streams.ts";
import { newSecret } from "../access/secrets.ts";
import { Sessions } from "../access/sessions.ts";
import { SignIn } from "../access/sign_in.ts";
import { migrateAccess } from "../access/tables.ts";
import { Users } from "../access/users.ts";
import { repeat } from "../async/loop.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { StationClock } from "../time/clock.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { ageGuardOf } from "../retention/stored_guard.ts";
import type { Station } from "./station.ts";

/** Users, and all that tells who someone is and what they did. */
export interface AccessService extends AsyncDisposable {
  readonly users: Users;
  readonly sessions: Sessions;
  readonly signIn: SignIn;
  readonly links: Links;
  readonly trail: AuditTrail;
  /** Why a link no longer holds, if it does not. */
  linkFault(grant: Grant): LinkFault | undefined;
  /** The secret of the one-time link, while it is unused. It is never stored, so each start makes another. */
  setupSecret: string | undefined;
}

/** Opens the users and the audit trail of a station. */
export function startAccess(station: Station): Promise<AccessService> {
  const { database, clock } = station;
  migrateAccess(database);
  const users = new Users(database);
  const ages = ageGuardOf(station);
  const isExpired = (timeMs: number): boolean =>
    ages.ageMs(timeMs) > station.settings.server.audit_keep_days * DAY_MS;
  const trail = new AuditTrail(database, clock, isExpired);
  const links = new Links(database, clock, isExpired);
  const linkFault = (grant: Grant): LinkFault | undefined =>
    faultOf(grant, {
      users,
      links,
      nowMs: clock.nowMs(),
      listenerLinks: station.settings.server.listener_links,
    });
  // It polls, since the `user` command removes users from another process.
  const watch = repeat(
    {
      what: "end the streams of removed users and links",
      clock: new StationClock(),
      everyMs: SECOND_MS,
      deadlineMs: MINUTE_MS,
    },
    () => {
      if (station.hasStandIn) return;
      openStreamsOf(station).end(({ grant, account }) =>
        grant ? !!linkFault(grant) : !!account && !users.withId(account.id)
      );
    },
  );
  return Promise.resolve({
    users,
    trail,
    sessions: new Sessions(database, clock, () => station.settings.server.session_length),
    // An unknown name is left out, since it is often a password typed into the wrong field.
    signIn: new SignIn(users, clock, (address, user) => {
      trail.note({ user: "", via: "anonymous", address }, "wrong-password", user?.name ?? "");
    }),
    links,
    linkFault,
    setupSecret: users.countAdmins() === 0 && !station.hasStandIn ? newSecret() : undefined,
    async [Symbol.asyncDispose](): Promise<void> {
      trail[Symbol.dispose]();
      await watch[Symbol.asyncDispose]();
    },
  });
}

async function readPem<T>(key: string, path: string, parse: (pem: string) => T): Promise<[string, T]> {
  try {
    const pem = (await Deno.readTextFile(path)).replace(/^\uFEFF/, "");
    return [pem, parse(pem)];
  } catch (cause) {
    const message = `server.tls.${key}: cannot use ${path} as a PEM file: ${messageOf(cause)}`;
    throw new AircheckError("invalid", message, { cause });
  }
}

/** The certificate and key for `Deno.serve`, if TLS is set. */
export async function tlsOptions(station: Station): Promise<Deno.TlsCertifiedKeyPem | undefined> {
  const { tls } = station.settings.server;
  if (!tls) return undefined;
  const [cert, certificate] = await readPem("cert", tls.cert, (pem) => new X509Certificate(pem));
  const [key, privateKey] = await readPem("key", tls.key, (pem) => createPrivateKey(pem));
  if (!certificate.checkPrivateKey(privateKey)) {
    throw new AircheckError("invalid", `server.tls.key: ${tls.key} is not the key of ${tls.cert}`);
  }
  if (Date.parse(certificate.validTo) < station.clock.nowMs()) {
    log.warn(`The certificate ${tls.cert} expired on ${certificate.validTo}`);
  }
  return { cert, key };
}

/** Prints the one-time link that makes the first admin, if there is none yet. */
export function announceSetup({ setupSecret }: AccessService, url: string): void {
  // A fragment is not sent with the request, so the secret stays out of proxies' logs.
  if (setupSecret) log.info(`There is no admin yet. Make one at ${url}/app/setup#${setupSecret}`);
}
