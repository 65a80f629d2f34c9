import { createApp } from "../../routes/app.ts";
import type { App } from "../../routes/context.ts";
import { within } from "../async/deadline.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { formatEntry, log, sendLogTo } from "../base/log.ts";
import { linesWritten, queueLine } from "../base/stderr.ts";
import { say } from "../base/words/phrase.ts";
import { announceSetup } from "../station/access.ts";
import { keepLastGood } from "../station/last_good.ts";
import { answerReloads } from "../station/reload_requests.ts";
import type { Services } from "../station/services.ts";
import type { Station } from "../station/station.ts";
import { Supervisor } from "../station/supervisor.ts";
import { interruptSignal } from "./interrupt.ts";
import { keepListening } from "./listen.ts";

/** With these two, the process ends within 10 s of a signal. */
const STOP_LIMIT_MS = 9000;
const LOG_LIMIT_MS = 500;

/** A station's services behind a listening socket. */
export interface Server extends AsyncDisposable {
  /** With no slash at the end. Empty until it listens. */
  readonly url: string;
  /** Those that were started last. */
  readonly services: Services;
}

/** What a server's caller may choose. */
interface ServerOptions {
  readonly port?: number;
  /** Told when it first answers, and again whenever its services have been started anew. */
  onReady?(url: string, services: Services): void;
}

function unavailable(): Response {
  const detail = "The server is starting its services. Recording goes on.";
  return Response.json({ type: "about:blank", title: "Service Unavailable", status: 503, detail }, {
    status: 503,
    headers: { "Content-Type": "application/problem+json", "Retry-After": "5" },
  });
}

async function reportSettings(station: Station, alarms: AlarmSink): Promise<void> {
  const fault = station.settingsFault;
  if (fault) {
    return alarms.raise(
      "settings-refused",
      "settings",
      `${fault}\nMend the file, and reload it.`,
      say("settings-refused", { cause: fault }),
    );
  }
  alarms.clear("settings-refused", "settings");
  await keepLastGood(station);
}

/** Starts the services and listens. Disposing of the server closes the station too. */
export async function startServer(station: Station, options: ServerOptions = {}): Promise<Server> {
  await using stack = new AsyncDisposableStack();
  stack.defer(() => station.close());
  let url = "";
  let latest: { services: Services; app: App } | undefined;
  const announce = (): void => void (url && latest && options.onReady?.(url, latest.services));
  const supervisor = stack.use(
    new Supervisor(station, (services) => {
      latest = { services, app: createApp(services) };
      announce();
    }),
  );
  await supervisor.start();
  station.onReloadEnd = () => reportSettings(station, supervisor.alarms);
  await station.betweenReloads(station.onReloadEnd);
  stack.use(
    await keepListening(station, {
      port: options.port ?? station.settings.server.port,
      alarms: supervisor.alarms,
      handler: (request, info) =>
        supervisor.services && latest ? latest.app.fetch(request, info) : unavailable(),
      onListen(address): void {
        url = address;
        announce();
      },
    }),
  );
  const running = stack.move();
  return {
    get url(): string {
      return url;
    },
    get services(): Services {
      if (!latest) throw new AircheckError("busy", "The services have not started");
      return latest.services;
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}

async function reload(station: Station): Promise<void> {
  try {
    await station.reload();
  } catch (error) {
    log.error(station.settingsFault ?? messageOf(error));
    throw error;
  }
  if (station.settingsFault) throw new AircheckError("failed", station.settingsFault);
  log.info("Settings reloaded");
}

/** Runs a station until Ctrl-C or SIGTERM. SIGHUP and `aircheck reload` reload its settings. */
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
  const { settingsPath } = station;
  if (settingsPath && Deno.build.os !== "windows") {
    // What goes wrong is logged, and is an alarm.
    Deno.addSignalListener("SIGHUP", () => void Promise.allSettled([reload(station)]));
  }
  const stopped = new Promise((resolve) => interrupted.addEventListener("abort", resolve));
  const serve = async (): Promise<true> => {
    let hasListened = false;
    await using _server = await startServer(station, {
      onReady(url, { access }): void {
        announceSetup(access, url);
        if (hasListened) return;
        hasListened = true;
        log.info(`Listening on ${url}/`);
        onReady?.(url);
      },
    });
    if (settingsPath) answerReloads(settingsPath, () => reload(station));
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
