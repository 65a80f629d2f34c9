// Recording starts first and depends on nothing else. The rest is started around it, and again when it must be.
import { BackOff } from "../async/back_off.ts";
import { within } from "../async/deadline.ts";
import { repeat } from "../async/loop.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import { claimDisk } from "../files/known_disks.ts";
import { forgetAgeGuard } from "../retention/stored_guard.ts";
import { checkWritable } from "../state/damage.ts";
import { type Database, openDatabase } from "../state/database.ts";
import { carryOver, checkVersions, openStandIn } from "../state/stand_in.ts";
import { saveValue } from "../state/station_tables.ts";
import { StationClock } from "../time/clock.ts";
import { MINUTE_MS, SECOND_MS } from "../time/span.ts";
import { AlarmSwitch } from "./alarm_switch.ts";
import { type AlarmService, startAlarms } from "./alarms.ts";
import { readClockNote, restoreHistory, writeClockNote } from "./clock_notes.ts";
import { openState, savedClockOffsetMs } from "./open_state.ts";
import { type RecordingService, startRecording } from "./recording.ts";
import { type Services, startServices } from "./services.ts";
import { reportStandIn, stateCheck } from "./state_watch.ts";
import type { Station } from "./station.ts";

const CHECK_MS = 3 * SECOND_MS;
/** Each try starts mirrors and the like afresh, so a fault that stays is tried less and less often. */
const RETRY_PAUSES = { firstMs: CHECK_MS, longestMs: 10 * MINUTE_MS };
const NOTE_EVERY_MS = 10 * MINUTE_MS;
const REACH_MS = 10 * SECOND_MS;
const SERVICES = "services";
const REAL_TIME = new StationClock();

/** Runs a station's services. If it has no source there is nothing to protect, and a fault at the start is thrown. */
export class Supervisor implements AsyncDisposable {
  /** They reach whichever alarm book is open. */
  readonly alarms = new AlarmSwitch();
  /** Undefined while they are started again, or cannot be. */
  services: Services | undefined;
  readonly #station: Station;
  readonly #onStart: (services: Services) => void;
  readonly #lifetime = new AsyncDisposableStack();
  readonly #retries = new BackOff(REAL_TIME, RETRY_PAUSES);
  #recording!: RecordingService;
  /** All that runs on the present database. */
  #running = new AsyncDisposableStack();
  #standIn: Database | undefined;
  #reaching: Promise<true> | undefined;
  #mustReopen: (() => Promise<boolean>) | undefined;

  /** `onStart` is told each time that the services have started. */
  constructor(station: Station, onStart: (services: Services) => void) {
    this.#station = station;
    this.#onStart = onStart;
  }

  async start(): Promise<void> {
    const station = this.#station;
    const { master_clock, state_dir } = station.settings;
    if (master_clock && await this.#reachStateDir().catch(() => false)) {
      station.clock.offsetMs = savedClockOffsetMs(state_dir);
    }
    this.#lifetime.defer(() => this.#standIn?.close());
    this.#lifetime.defer(() => station.betweenReloads(() => this.#running.disposeAsync()));
    this.#recording = this.#lifetime.use(await startRecording(station, this.alarms));
    await station.betweenReloads(async () => {
      if (station.hasSource) await this.#runOnBest();
      else await this.#run(openDatabase(state_dir));
    });
    const pace = { clock: REAL_TIME, everyMs: CHECK_MS, deadlineMs: MINUTE_MS };
    const watching = repeat({ what: "check the state database", ...pace }, (signal) => this.#check(signal));
    // Not waited for, since the recordings must be finished first.
    this.#lifetime.defer(() => void watching[Symbol.asyncDispose]());
  }

  /** Finishes the recordings, and then stops the rest. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.#lifetime.disposeAsync();
  }

  async #check(signal: AbortSignal): Promise<void> {
    const station = this.#station;
    if (this.#mustReopen ? !await this.#mustReopen() : this.#retries.isPausing) return;
    if (this.#retries.isPausing || (this.#standIn && !await this.#isRealUsable(this.#standIn))) return;
    await station.betweenReloads(async () => {
      if (signal.aborted) return;
      await this.#running.disposeAsync();
      this.#retries.record(false);
      await this.#runOnBest();
    });
  }

  async #openReal(): Promise<Database> {
    await this.#reachStateDir();
    return openState(this.#station.settings.state_dir, await readClockNote(this.#station));
  }

  /** Throws if its disk is missing or hangs. SQLite would wait for that on the thread that answers requests. */
  async #reachStateDir(): Promise<true> {
    const { state_dir } = this.#station.settings;
    this.#reaching ??= claimDisk(state_dir).then(() => true as const).finally(() =>
      this.#reaching = undefined
    );
    const isReached = await within(REACH_MS, this.#reaching);
    if (!isReached) throw new AircheckError("failed", `The folder ${state_dir} does not answer`);
    return isReached;
  }

  async #isRealUsable(standIn: Database): Promise<boolean> {
    try {
      using real = await this.#openReal();
      checkVersions(standIn, real);
      checkWritable(real);
      return true;
    } catch {
      // Its alarm stands. Services that failed for another reason are still worth a try.
      return !this.services;
    }
  }

  /** Starts the services on the real database, or else on a stand-in. It never throws for a fault of either. */
  async #runOnBest(): Promise<void> {
    let cause: unknown;
    try {
      return await this.#run(await this.#openReal());
    } catch (error) {
      cause = error;
      await this.#running.disposeAsync();
    }
    const standIn = this.#standIn ??= openStandIn();
    restoreHistory(standIn, await readClockNote(this.#station), true);
    saveValue(standIn, "clock-offset-ms", this.#station.clock.offsetMs);
    try {
      await this.#run(standIn, (alarms) => reportStandIn(alarms, cause));
    } catch (error) {
      const message = `Only recording and alarms run: ${messageOf(error)}. aircheck keeps trying.`;
      this.alarms.raise(
        "start-failed",
        SERVICES,
        message,
        say("start-failed.services", { cause: messageOf(error) }),
      );
    }
  }

  /** If the services fail to start, the alarms are left running. */
  async #run(database: Database, onStandIn?: (alarms: AlarmService) => void): Promise<void> {
    const station = this.#station;
    const running = this.#running = new AsyncDisposableStack();
    if (!onStandIn) running.use(database);
    running.use(station.runOn(database, !!onStandIn));
    running.defer(() => forgetAgeGuard(station));
    if (!onStandIn && this.#standIn) {
      carryOver(this.#standIn, database);
      this.#standIn.close();
      this.#standIn = undefined;
    }
    const alarms = running.use(await startAlarms(station));
    running.defer(() => this.alarms.connect(undefined));
    this.alarms.connect(alarms);
    onStandIn?.(alarms);
    const services = running.use(await startServices(station, alarms, this.#recording));
    alarms.clear("start-failed", SERVICES);
    running.defer(() => this.services = this.#mustReopen = undefined);
    if (!onStandIn) this.#mustReopen = await stateCheck(station, alarms);
    if (!onStandIn && station.hasSource) running.use(keepClockNote(station));
    this.#onStart(this.services = services);
  }
}

function keepClockNote(station: Station): AsyncDisposable {
  const pace = { clock: REAL_TIME, everyMs: NOTE_EVERY_MS, deadlineMs: MINUTE_MS };
  return repeat({ what: "copy the clock's history", ...pace }, () => writeClockNote(station));
}
