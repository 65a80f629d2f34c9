import type { AlarmSink } from "../base/alarm_sink.ts";
import { messageOf } from "../base/errors.ts";
import { log } from "../base/log.ts";
import { say } from "../base/words/phrase.ts";
import { watchContact, watchSerial } from "../monitor/inputs.ts";
import { baudOf, CLOCK_SUBJECT, MasterClock, type MasterStatus } from "../monitor/master_clock.ts";
import { watchStates } from "../monitor/states.ts";
import { wrongClockMessage } from "../monitor/wrong_clock.ts";
import { repeat } from "../async/loop.ts";
import type { MasterClockSettings } from "../monitor/settings.ts";
import { loadValue, migrateStation, saveValue } from "../state/station_tables.ts";
import type { Clock } from "../time/clock.ts";
import { formatDuration, formatInstant } from "../time/format.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { ageGuardOf, saveAgeGuard } from "../retention/stored_guard.ts";
import { followSetting, followSettings } from "./follow_setting.ts";
import type { Station } from "./station.ts";

/** Keeps the station clock on the master clock, and watches it for steps and each channel for the state of its audio. */
export interface TimekeepingService extends AsyncDisposable {
  /** Undefined if no master clock is set. */
  master(): MasterStatus | undefined;
}

/** A correction this large is saved at once, and not with the next minute's. */
const SAVE_AT_ONCE_MS = 20;

function listen(master: MasterClock, settings: MasterClockSettings, clock: Clock): AsyncDisposable {
  const onFault = (fault: string | undefined): void => master.setFault(fault);
  return settings.port === undefined
    ? watchContact(settings, clock, () => master.pulse(), onFault)
    : watchSerial({ port: settings.port, baud: baudOf(settings) }, clock, (bytes) =>
      master.receive(bytes), onFault);
}

/** Takes up the offset of the last run, before anything reads the clock, and listens to the master. */
export function startTimekeeping(station: Station, alarms: AlarmSink): Promise<TimekeepingService> {
  const { clock, database } = station;
  migrateStation(database);
  if (station.settings.master_clock) clock.offsetMs = loadValue(database, "clock-offset-ms") ?? 0;
  const history = ageGuardOf(station);
  // A start within a minute of the last stop goes on with its uptime. Otherwise the present one has only just begun.
  const [lastRun, thisRun] = [history.uptimes().at(-2), history.uptimes().at(-1)!];
  let stoppedMs = thisRun.toMs - thisRun.fromMs < SECOND_MS ? lastRun?.toMs : undefined;
  let master: MasterClock | undefined;
  let saved = { offsetMs: clock.offsetMs, atMs: -Infinity };

  function save(): void {
    saved = { offsetMs: clock.offsetMs, atMs: clock.monotonicMs() };
    try {
      saveValue(database, "clock-offset-ms", clock.offsetMs);
      saveAgeGuard(station);
    } catch (error) {
      log.warn(`Cannot save the state of the clock: ${messageOf(error)}`);
    }
  }

  function watch(): void {
    master?.check();
    const stepMs = history.takeStepMs();
    if (stepMs !== 0) {
      const way = stepMs > 0 ? "forward" : "back";
      const duration = formatDuration(Math.abs(stepMs));
      const now = formatInstant(clock.nowMs(), station.calendar.timeZone);
      alarms.note(
        "clock-step",
        CLOCK_SUBJECT,
        `The clock stepped ${way} by ${duration}, and now reads ${now}`,
        say(`clock-step.${way}`, { duration, time: now }),
      );
    }
    const wrong = wrongClockMessage(
      clock.nowMs(),
      stepMs === 0 ? stoppedMs : undefined,
      station.calendar.timeZone,
    );
    if (wrong) alarms.raise("clock-wrong", CLOCK_SUBJECT, ...wrong);
    else alarms.clear("clock-wrong", CLOCK_SUBJECT);
    if (!wrong) stoppedMs = undefined;
    const hasMoved = stepMs !== 0 || Math.abs(clock.offsetMs - saved.offsetMs) >= SAVE_AT_ONCE_MS;
    if (hasMoved || clock.monotonicMs() - saved.atMs >= MINUTE_MS) save();
  }

  const stack = new AsyncDisposableStack();
  stack.defer(save);
  stack.use(
    followSetting(station, (all) => [all.master_clock, all.timezone] as const, ([settings, timeZone]) => {
      if (settings) {
        return listen(master = new MasterClock(settings, timeZone, clock, alarms), settings, clock);
      }
      if (master) clock.offsetMs = 0;
      master = undefined;
      alarms.clear("master-clock-lost", CLOCK_SUBJECT);
    }),
  );
  stack.use(repeat({ what: "watch the clock", clock, everyMs: SECOND_MS, deadlineMs: MINUTE_MS }, watch));
  stack.use(followSettings(
    station,
    (all) => Object.keys(all.channels).map((id) => [id, id] as const),
    (id) => watchStates(() => station.channels.get(id), clock, alarms),
  ));
  return Promise.resolve({
    master: () => master?.status(),
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  });
}
