// One run's world: the studio, the disks and the program, with a record of what was excused and what was told.
import { availableParallelism, loadavg } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Span } from "../../src/time/span.ts";
import { reservePort } from "../support/listening.ts";
import type { Disk } from "./disk.ts";
import type { Feed } from "./feed.ts";
import type { Excuse, Finding } from "./judge.ts";
import type { Address } from "./listen.ts";
import { OPENING_MS } from "./plan.ts";
import { Program } from "./program.ts";
import type { Studio } from "./studio.ts";

/** Alarms that come of other faults, or outlast them, and so say nothing of the trouble at hand. */
const EVERYDAY = /^(source-lost|dead-air|files-stalled|recording-stalled|audio-damaged|checksum-failed)$/;

/** An alarm that was seen to stand. */
export interface Sighting {
  readonly kind: string;
  readonly subject: string;
  readonly atMs: number;
}

/** Times are air times: milliseconds on the studio's true clock. */
export class Stage {
  readonly feeds: readonly Feed[];
  /** What is judged. */
  readonly span: Span;
  readonly program: Program;
  readonly reserved = reservePort();
  readonly port = this.reserved.port;
  readonly excuses: (Span & { excuse: Excuse; channel?: string })[] = [];
  readonly findings: (Finding & { channel?: string })[] = [];
  /** When the channels were stopped and started again, and so forgot the clock's history. */
  readonly breaks: Span[] = [];
  readonly sightings: Sighting[] = [];
  readonly settings = {
    timezone: "UTC",
    file_length: "20s",
    encoder_quality: 9,
    server: { port: this.port },
    alarms: {} as object,
    channels: {} as Record<string, object>,
  };
  studio!: Studio;
  disk: Disk | undefined;
  stateDisk: Disk | undefined;
  /** Since when audio has had nowhere to go but memory, where a stop loses it. */
  unsafeSinceMs: number | undefined;
  /** The instant at which the air time is 0. */
  originMs = Date.now();
  readonly #folder: string;
  /** How long a start took when nothing was wrong. */
  #startMs = 0;

  constructor(folder: string, checkout: string, feeds: readonly Feed[], span: Span, hasFakeClock: boolean) {
    this.span = span;
    this.#folder = folder;
    this.feeds = feeds;
    this.program = new Program({
      checkout,
      folder,
      hasFakeClock,
      stamp: () => (this.nowMs() / 1000).toFixed(1).padStart(6),
      onExit: ({ code, signal }) => this.fail("exit", `the program ended by itself with ${signal ?? code}`),
    });
  }

  get server() {
    return `http://127.0.0.1:${this.port}`;
  }

  at(path: string) {
    return join(this.#folder, path);
  }

  addressOf(id: string): Address {
    return { server: this.server, id, originMs: this.originMs };
  }

  nowMs() {
    return Date.now() - this.originMs;
  }

  async until(ms: number) {
    const waitMs = ms - this.nowMs();
    if (waitMs > 0) await sleep(waitMs);
  }

  /** How many times slower than a quiet machine this one is. */
  slowness() {
    return Math.max(1, loadavg()[0] / availableParallelism());
  }

  /** How long the recorder may take to find a source again: its longest pause, and the start of a child. */
  recoveryMs() {
    return 6000 + 1000 * this.slowness();
  }

  /** Without a channel, it holds for all. */
  excuse(span: Span, excuses: Excuse[], channel?: string) {
    for (const excuse of excuses) {
      this.excuses.push({ fromMs: span.fromMs, toMs: span.toMs, excuse, channel });
    }
  }

  /** Notes a broken promise that needs no listening. */
  fail(kind: string, detail: string, channel?: string) {
    this.findings.push({ kind, detail, channel, fromMs: this.nowMs(), toMs: this.nowMs() });
  }

  /** Writes the settings file, with these changes to every channel that encodes. */
  configure(changes: object = {}) {
    for (const { id } of this.feeds) if (id !== "copy") Object.assign(this.settings.channels[id], changes);
    this.program.writeSettings(this.settings);
  }

  /** Starts the program for the first time, and then the air time. */
  async open() {
    this.configure();
    const beforeMs = Date.now();
    await this.program.start(300_000);
    if (!this.program.isRunning) throw new Error(`The program did not start: see ${this.at("log.txt")}`);
    this.#startMs = Date.now() - beforeMs;
    this.originMs = Date.now() - OPENING_MS;
    this.studio.open();
    this.excuse({ fromMs: 0, toMs: OPENING_MS + this.recoveryMs() }, ["absence", "doubt", "no-alarm"]);
  }

  /** Stops the program, and notes it if that takes longer than it promises. */
  async stop(signal: "SIGTERM" | "SIGKILL") {
    const obeyed = await this.program.stop(signal, 11_000 + 2000 * this.slowness());
    // No process can end while the kernel waits for a hung disk on its behalf.
    if (!obeyed && this.unsafeSinceMs === undefined) {
      this.fail("no stop", `${signal} did not end the program`);
    }
  }

  /** Stops the program, does `meanwhile`, and starts it again. One that is `spoilt` may record and never listen. */
  async restart(
    signal: "SIGTERM" | "SIGKILL",
    meanwhile?: () => Promise<void>,
    spoilt?: { flags?: string[] },
  ) {
    const fromMs = this.nowMs();
    const lostFromMs = this.unsafeSinceMs ?? fromMs;
    const index = this.breaks.push({ fromMs, toMs: Infinity }) - 1;
    await this.stop(signal);
    this.excuse({ fromMs: lostFromMs, toMs: this.nowMs() }, ["loss"]);
    this.excuse({ fromMs: fromMs - 3000, toMs: fromMs }, ["absence"], "hls");
    await meanwhile?.();
    await this.program.start(spoilt ? 2 * this.#startMs + 2000 * this.slowness() : 120_000, spoilt?.flags);
    this.breaks[index] = { fromMs, toMs: this.nowMs() + this.recoveryMs() };
    this.excuse(this.breaks[index], ["absence", "doubt", "no-alarm"]);
  }

  /** Whether `check` passes within `ms`, and the time that a recovery may take. */
  async comesTrue(ms: number, check: () => boolean | Promise<boolean>) {
    const endMs = this.nowMs() + ms + this.recoveryMs();
    for (let pauseMs = 250; !await check(); pauseMs = Math.min(3000, pauseMs * 1.5)) {
      if (this.nowMs() > endMs) return false;
      await sleep(pauseMs);
    }
    return true;
  }

  /** Waits until the server answers, with a list of channels that passes `check`. */
  async expectServer(check = (_ids: string[]) => true) {
    const isServing = () =>
      fetch(`${this.server}/api/channels`, { signal: AbortSignal.timeout(30_000) })
        .then(async (response) => check((await response.json()).map(({ id }: { id: string }) => id)))
        .catch(() => false);
    if (!await this.comesTrue(40_000, isServing)) this.fail("no server", "it does not serve its channels");
  }

  /** Has the program read the settings again, and waits until its channels pass `check`. */
  async reload(check: (ids: string[]) => boolean) {
    this.configure();
    this.program.signal("SIGHUP");
    await this.expectServer(check);
  }

  /** Waits for an alarm that is seen after `sinceMs`, and notes it if none comes. */
  async expectAlarm(sinceMs: number, cause: string, isMeant = (_: Sighting) => true) {
    const isTold = () =>
      this.sightings.some((seen) => seen.atMs >= sinceMs && !EVERYDAY.test(seen.kind) && isMeant(seen));
    if (!await this.comesTrue(0, isTold)) this.fail("no alarm", `${cause}, and nobody was told`);
  }
}
