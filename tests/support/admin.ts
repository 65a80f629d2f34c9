import { Buffer } from "node:buffer";
import { scryptSync } from "node:crypto";
import type { Browser, BrowserContextOptions } from "playwright-core";
import type { Role } from "../../src/access/users.ts";
import type { Server } from "../../src/commands/server.ts";
import { until } from "./tools.ts";

const PASSWORD = "correct horse";
/** A real hash at a cost that takes no time. */
const QUICK_HASH = `$scrypt$ln=4,r=1,p=1$${btoa("salt")}$${
  Buffer.from(scryptSync(PASSWORD, "salt", 32, { N: 16, r: 1, p: 1 })).toString("base64")
}`;

function signedIn(url: string, name: string, cookie: string) {
  const headers = { Cookie: cookie };
  const request = (path: string, init: RequestInit = {}) =>
    fetch(new URL(path, url), { ...init, headers: { ...headers, ...init.headers } });
  return {
    name,
    password: PASSWORD,
    headers,
    fetch: request,
    /** A request with a JSON body. */
    send: (method: string, path: string, json?: unknown) =>
      request(path, { method, body: JSON.stringify(json), headers: { "Content-Type": "application/json" } }),
    /** A blank page in a browser context of its own, signed in. */
    async page(browser: Browser, options: BrowserContextOptions = {}) {
      const context = await browser.newContext(options);
      const [name, value] = cookie.split("=");
      await context.addCookies([{ name, value, url }]);
      return await context.newPage();
    },
  };
}

function userOf({ url, services: { access } }: Server, name: string, role: Role) {
  const user = access.users.find(name) ?? access.users.add(name, role, QUICK_HASH, Date.now());
  return signedIn(url, name, `${access.sessions.cookieName}=${access.sessions.open(user.id)}`);
}

/** A signed-in admin of a server from `serverIn`. Each call is another session. */
export function adminOf(server: Server, name = "admin") {
  return userOf(server, name, "admin");
}

/** A signed-in listener of a server from `serverIn`. */
export function listenerOf(server: Server, name = "listener") {
  return userOf(server, name, "listener");
}

/** The first admin of a process from `spawnAircheck`, made with the one-time link that it printed. */
export async function adminAt({ url, output }: { url: string; output(): string }) {
  const secret = await until("the one-time link", () => /\/app\/setup#([\w-]+)/.exec(output())?.[1]);
  const response = await fetch(`${url}/api/setup`, {
    method: "POST",
    body: JSON.stringify({ secret, name: "admin", password: PASSWORD }),
  });
  const body = await response.text();
  if (!response.ok) throw new Error(`Cannot make the first admin: ${body}`);
  return signedIn(url, "admin", response.headers.getSetCookie()[0].split(";")[0]);
}
