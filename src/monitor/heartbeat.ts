// A recorder that is dead sends no alarm, so a service elsewhere is called for as long as all is well.
import { repeat } from "../async/loop.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import type { Clock } from "../time/clock.ts";
import { MINUTE_MS } from "../time/span.ts";
import type { AlarmBook } from "./alarm_book.ts";
import { callUrl } from "./call_url.ts";
import type { Health } from "./health.ts";
import { FAILURES_BEFORE_ALARM } from "./notify.ts";
import type { HeartbeatSettings } from "./settings.ts";

/** The subject of its `notify-failed` alarm. */
export const HEARTBEAT_SUBJECT = "heartbeat";

/** What the heartbeat looks at. */
export interface HeartbeatContext {
  readonly book: AlarmBook;
  readonly clock: Clock;
  health(): Health;
}

function isWell({ strict }: HeartbeatSettings, { book, health }: HeartbeatContext): boolean {
  // While alarms cannot be sent, stopping the heartbeat is the only way to report that.
  return health().status === "ok" &&
    !book.standing().some(({ kind, subject }) =>
      kind === "notify-failed" ? subject !== HEARTBEAT_SUBJECT : strict
    );
}

/** Calls the URL at each interval in which all is well. */
export function startHeartbeat(
  settings: HeartbeatSettings | undefined,
  context: HeartbeatContext,
): AsyncDisposable | undefined {
  const { book, clock } = context;
  if (!settings) return void book.clear("notify-failed", HEARTBEAT_SUBJECT);
  const { method, headers, every } = settings;
  const url = new URL(settings.url);
  const firstMs = clock.monotonicMs() + every;
  let failures = 0;
  return repeat(
    { what: "send the heartbeat", clock, everyMs: every, deadlineMs: MINUTE_MS },
    async (signal) => {
      // A recorder that crashes soon after each start must not look alive.
      if (clock.monotonicMs() < firstMs) return Math.max(1, firstMs - clock.monotonicMs());
      if (!isWell(settings, context)) return;
      try {
        const response = await callUrl(url, { method, headers, signal });
        response.discard();
        if (!response.ok) throw new AircheckError("failed", `${url.host} answered ${response.status}`);
        failures = 0;
        book.clear("notify-failed", HEARTBEAT_SUBJECT);
      } catch (error) {
        signal.throwIfAborted();
        const message = `Cannot send the heartbeat: ${messageOf(error)}. Check alarms.heartbeat.url`;
        if (++failures >= FAILURES_BEFORE_ALARM) {
          book.raise(
            "notify-failed",
            HEARTBEAT_SUBJECT,
            message,
            say("notify-failed.heartbeat", { cause: messageOf(error) }),
          );
        } else log.warn(message);
      }
    },
  );
}
