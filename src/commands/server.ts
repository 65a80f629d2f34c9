import { createApp } from "../../routes/app.ts";
import { within } from "../async/deadline.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { formatEntry, log, sendLogTo } from "../base/log.ts";
import { linesWritten, queueLine } from "../base/stderr.ts";
import { announceSetup, tlsOptions } from "../station/access.ts";
import { type Services, startServices } from "../station/services.ts";
import type { Station } from "../station/station.ts";
import { interruptSignal } from "./interrupt.ts";

/** With these two, the process ends within 10 s of a signal. */
const STOP_LIMIT_MS = 9000;
const LOG_LIMIT_MS = 500;

/** A station's services behind a listening socket. */
export interface Server extends AsyncDisposable {
  /** With no slash at the end. */
  readonly url: string;
  readonly services: Services;
}

/** Starts the services and listens. Disposing of the server closes the station too. */
export async function startServer(station: Station, overrides: { port?: number } = {}): Promise<Server> {
  await using stack = new AsyncDisposableStack();
  stack.defer(() => station.close());
  const tls = await tlsOptions(station);
  const services = stack.use(await startServices(station));
  const app = createApp(services);
  const { host, port } = { ...station.settings.server, ...overrides };
  const closing = new AbortController();
  let http: Deno.HttpServer<Deno.NetAddr>;
  try {
    http = Deno.serve(
      { hostname: host, port, signal: closing.signal, onListen: () => {}, ...tls },
      app.fetch,
    );
  } catch (cause) {
    const reason = cause instanceof Deno.errors.AddrInUse
      ? "another program is using that port"
      : messageOf(cause);
    throw new AircheckError("failed", `Cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  // A graceful shutdown would wait for live listeners, who never finish.
  stack.defer(() => closing.abort());
  const reachable = host === "0.0.0.0" || host === "::"
    ? "127.0.0.1"
    : host.includes(":")
    ? `[${host}]`
    : host;
  const url = `${tls ? "https" : "http"}://${reachable}:${http.addr.port}`;
  const running = stack.move();
  return { url, services, [Symbol.asyncDispose]: () => running.disposeAsync() };
}

/** Runs a station until Ctrl-C or SIGTERM. SIGHUP reloads its settings. */
export async function runServer(station: Station, onReady?: (url: string) => void): Promise<void> {
  const interrupted = interruptSignal();
  sendLogTo((entry) => queueLine(formatEntry(entry)));
  // A fault in one request or timer must not stop the recording of forty channels.
  addEventListener("unhandledrejection", (event) => {
    event.preventDefault();
    log.error(`Unexpected failure: ${event.reason?.stack ?? event.reason}`);
  });
  addEventListener("error", (event) => {
    event.preventDefault();
    log.error(`Unexpected failure: ${event.error?.stack ?? event.message}`);
  });
  if (station.settingsPath && Deno.build.os !== "windows") {
    Deno.addSignalListener("SIGHUP", () =>
      station.reload().then(
        () => log.info("Settings reloaded"),
        (error) => log.error(`The new settings are refused and the old ones stay. ${messageOf(error)}`),
      ));
  }
  const stopped = new Promise((resolve) => interrupted.addEventListener("abort", resolve));
  const serve = async (): Promise<true> => {
    await using server = await startServer(station);
    announceSetup(server.services.access, server.url);
    log.info(`Listening on ${server.url}/`);
    onReady?.(server.url);
    await stopped;
    log.info("Stopping");
    return true;
  };
  try {
    const serving = serve();
    await Promise.race([serving, stopped]);
    if (!await within(STOP_LIMIT_MS, serving)) log.warn("Some work did not stop in time, and is left behind");
  } finally {
    await within(LOG_LIMIT_MS, linesWritten());
  }
}
