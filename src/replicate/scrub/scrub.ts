// The scrub reads a channel's folders against their checksums, slowly and for ever, and repairs what has rotted.
import { createHash } from "node:crypto";
import { countBefore } from "../../archive/catalog.ts";
import { currentChecksums } from "../../archive/checksums/look_up.ts";
import type { RecordingFile } from "../../archive/recording.ts";
import { readChunks } from "../../archive/stores/store_files.ts";
import { BackOff } from "../../async/back_off.ts";
import { runLoop } from "../../async/loop.ts";
import type { AlarmSink } from "../../base/alarm_sink.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { say } from "../../base/words/phrase.ts";
import { DAY_MS, MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { Target } from "../target.ts";
import type { Pace } from "./pace.ts";
import { loadProgress, type Progress, saveProgress } from "./progress.ts";
import { DAMAGED_FOLDER, repair, type Sources } from "./repair.ts";

/** What is scrubbed, how often and how fast. */
export interface Scrubbing extends Sources {
  readonly target: Target;
  readonly everyMs: number;
  readonly pace: Pace;
}

/** A recording in one of the channel's folders, with the checksum that it should have. */
interface Listed {
  readonly file: RecordingFile;
  readonly sha256: string;
}

/** Recording and catching up have priority on the disks. */
const START_AFTER_MS = 10 * SECOND_MS;
const FILES_A_STEP = 8;

const nameOf = ({ store, path }: RecordingFile): string => `${store.location}/${path}`;

async function listedOf(files: readonly RecordingFile[]): Promise<Listed[]> {
  const listed: Listed[] = [];
  for (const [store, own] of Map.groupBy(files.filter(({ store }) => store.folder), ({ store }) => store)) {
    const entries = (await currentChecksums(store)).files;
    for (const file of own) {
      const sha256 = entries.get(file.path)?.sha256;
      if (sha256) listed.push({ file, sha256 });
    }
  }
  return listed.sort((a, b) => a.file.namedMs - b.file.namedMs);
}

/** What is wrong with a file, if anything is. One that has gone, as by retention, is not damaged. */
async function faultOf(
  { file, sha256 }: Listed,
  pace: Pace,
  signal: AbortSignal,
): Promise<string | undefined> {
  try {
    const hash = createHash("sha256");
    for await (const chunk of readChunks(file.store, file.path, { signal })) {
      hash.update(chunk);
      await pace(chunk.length, signal);
    }
    return hash.digest("hex") === sha256 ? undefined : "does not match its checksum";
  } catch (error) {
    signal.throwIfAborted();
    return await file.store.stat(file.path) && `cannot be read (${messageOf(error)})`;
  }
}

/** A checksum does not say where the damage is, but lost frames do. */
async function showInCoverage({ catalog }: Target, file: RecordingFile): Promise<void> {
  for (const recording of await catalog.recordings([file])) {
    await catalog.examine(recording)
      .catch((error) => log.warn(`Cannot find the damage in ${nameOf(file)}: ${messageOf(error)}`));
  }
}

/** One channel's scrub. */
class Scrub {
  readonly #how: Scrubbing;
  readonly #progress: Progress;
  readonly #alarms: AlarmSink;
  readonly #retry: BackOff;

  constructor(how: Scrubbing, progress: Progress, alarms: AlarmSink) {
    this.#how = how;
    this.#progress = progress;
    this.#alarms = alarms;
    this.#retry = new BackOff(how.target.clock);
  }

  /** Tries the damaged recordings again if that is due, and reads a few more. False if no pass is under way. */
  async step(signal: AbortSignal): Promise<boolean> {
    const { target, everyMs } = this.#how;
    const progress = this.#progress;
    if (progress.damaged.length > 0 && !this.#retry.isPausing) await this.#tryAgain(signal);
    // A clock that was far ahead must not put the next pass off for years.
    if (progress.nextMs === undefined && Math.abs(target.clock.nowMs() - progress.startedMs) >= everyMs) {
      Object.assign(progress, { startedMs: target.clock.nowMs(), nextMs: 0 });
    }
    if (progress.nextMs === undefined) return false;
    const files = await target.catalog.files();
    const start = countBefore(files, progress.nextMs);
    const end = countBefore(files, (files.at(start + FILES_A_STEP)?.namedMs ?? Infinity) + 1);
    for (const listed of await listedOf(files.slice(start, end))) {
      progress.nextMs = listed.file.namedMs;
      await saveProgress(target, progress);
      if (!progress.damaged.includes(nameOf(listed.file))) await this.#check(listed, signal);
    }
    progress.nextMs = files.at(end)?.namedMs;
    await saveProgress(target, progress);
    if (progress.nextMs === undefined) this.#report();
    return true;
  }

  async #tryAgain(signal: AbortSignal): Promise<void> {
    const { catalog } = this.#how.target;
    const damaged = new Set(this.#progress.damaged);
    this.#retry.record(false);
    catalog.invalidate();
    const present = await listedOf((await catalog.files()).filter((file) => damaged.has(nameOf(file))));
    for (const { file } of present) damaged.delete(nameOf(file));
    // A file on a disconnected disk has not been deleted.
    const away = (await catalog.unreachable()).map(({ store }) => `${store.location}/`);
    for (const name of damaged) if (!away.some((location) => name.startsWith(location))) this.#forget(name);
    for (const listed of present) await this.#check(listed, signal);
    await saveProgress(this.#how.target, this.#progress);
  }

  async #check(listed: Listed, signal: AbortSignal): Promise<void> {
    const { target, pace } = this.#how;
    const name = nameOf(listed.file);
    const fault = await faultOf(listed, pace, signal);
    if (!fault) return this.#forget(name);
    const isNews = !this.#progress.damaged.includes(name);
    if (isNews) this.#progress.damaged.push(name);
    this.#report();
    await showInCoverage(target, listed.file);
    try {
      const source = await repair(target, this.#how, listed.file, listed.sha256, signal);
      const kept = `The damaged file is kept in ${DAMAGED_FOLDER}`;
      this.#alarms.note(
        "repaired",
        target.id,
        `Repaired ${name} from ${source}. ${kept}`,
        say("repaired", { file: name, donor: source, folder: DAMAGED_FOLDER }),
      );
      this.#forget(name);
    } catch (error) {
      signal.throwIfAborted();
      if (!isNews) return;
      this.#alarms.note(
        "not-repaired",
        target.id,
        `${name} ${fault}, and stays: ${messageOf(error)}`,
        say("not-repaired", { file: name, term: fault, cause: messageOf(error) }),
      );
      if (this.#progress.damaged.length === 1) this.#retry.record(false);
    }
  }

  #forget(name: string): void {
    const { damaged } = this.#progress;
    const index = damaged.indexOf(name);
    if (index < 0) return;
    damaged.splice(index, 1);
    // The alarm names the first.
    if (index === 0) this.#alarms.clear("checksum-failed", this.#how.target.id);
    if (damaged.length === 0) this.#retry.record(true);
    else this.#report();
  }

  #report(): void {
    const { id } = this.#how.target;
    const [name] = this.#progress.damaged;
    if (!name) return this.#alarms.clear("checksum-failed", id);
    const advice = "Check the disk. If this alarm stays, the events say why: put a good copy in its place";
    this.#alarms.raise(
      "checksum-failed",
      id,
      `${name} no longer reads as it was recorded. ${advice}`,
      say("checksum-failed", { file: name }),
    );
  }
}

/** Scrubs until `stopping` aborts. */
export async function keepScrubbing(how: Scrubbing, alarms: AlarmSink, stopping: AbortSignal): Promise<void> {
  const { id, clock } = how.target;
  const scrub = new Scrub(how, await loadProgress(how.target), alarms);
  await clock.sleep(START_AFTER_MS, stopping);
  // How long a step takes depends on the rate, and on how many channels share it.
  const options = { what: `scrub ${id}`, clock, everyMs: MINUTE_MS, deadlineMs: 20 * DAY_MS };
  await runLoop(options, stopping, async (signal) => await scrub.step(signal) ? 0 : undefined);
}
