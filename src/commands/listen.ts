import { repeat } from "../async/loop.ts";
import type { AlarmSink } from "../base/alarm_sink.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import { tlsOptions } from "../station/access.ts";
import type { Station } from "../station/station.ts";
import { StationClock } from "../time/clock.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../time/span.ts";

const SUBJECT = "web server";

/** What is served, and who is told of it. */
export interface Site {
  readonly port: number;
  readonly handler: Deno.ServeHandler<Deno.NetAddr>;
  readonly alarms: AlarmSink;
  /** `url` has no slash at the end. */
  onListen(url: string): void;
}

async function listen(station: Station, { port, handler }: Site, signal: AbortSignal): Promise<string> {
  const { host } = station.settings.server;
  const tls = await tlsOptions(station);
  signal.throwIfAborted();
  let http: Deno.HttpServer<Deno.NetAddr>;
  try {
    http = Deno.serve({ hostname: host, port, signal, onListen: () => {}, ...tls }, handler);
  } catch (cause) {
    const reason = cause instanceof Deno.errors.AddrInUse
      ? "another program is using that port"
      : messageOf(cause);
    throw new AircheckError("failed", `Cannot listen on ${host}:${port}: ${reason}`, { cause });
  }
  const isAny = host === "0.0.0.0" || host === "::";
  const reachable = isAny ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
  return `${tls ? "https" : "http"}://${reachable}:${http.addr.port}`;
}

/** Listens. In a station that records, a failure is an alarm and is tried again. In any other it is thrown. */
export async function keepListening(station: Station, site: Site): Promise<AsyncDisposable> {
  const closing = new AbortController();
  let url: string | undefined;
  let failure: string | undefined;

  async function tryToListen(): Promise<void> {
    try {
      url = await listen(station, site, closing.signal);
    } catch (error) {
      if (!station.hasSource) throw error;
      // A standing alarm keeps its first words, so a new cause is only logged.
      if (failure && failure !== messageOf(error)) log.error(messageOf(error));
      failure = messageOf(error);
      const message = `${failure}. Recording goes on. Mend this, and the web server starts by itself.`;
      if (!closing.signal.aborted) {
        site.alarms.raise("start-failed", SUBJECT, message, say("start-failed.web", { cause: failure }));
      }
      return;
    }
    site.alarms.clear("start-failed", SUBJECT);
    site.onListen(url);
  }

  await tryToListen();
  const stack = new AsyncDisposableStack();
  if (!url) {
    const pace = { clock: new StationClock(), everyMs: 2 * SECOND_MS, deadlineMs: MINUTE_MS };
    stack.use(repeat({ what: "listen", ...pace }, () => url ? DAY_MS : tryToListen()));
  }
  // A graceful shutdown would wait for live listeners, who never finish.
  stack.defer(() => closing.abort());
  return stack;
}
