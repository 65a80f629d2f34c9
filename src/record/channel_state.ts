import type { AlarmKind, AlarmSink } from "../base/alarm_sink.ts";
import { log } from "../base/log.ts";
import { type Phrase, say } from "../base/words/phrase.ts";
import type { Clock } from "../time/clock.ts";
import { formatDuration } from "../time/format.ts";
import { describeSource } from "./sources/describe.ts";
import type { ChannelSpec } from "./spec.ts";
import type { ChannelReport, RecorderCounts, RecorderState, RecorderStatus } from "./status.ts";

/** A source must be back for this many reports before its alarm clears, so that one that flaps raises it once. */
const STEADY_REPORTS = 6;

const NO_COUNTS: RecorderCounts = { framesWritten: 0, framesLost: 0, bytesWritten: 0, reconnects: 0 };

function sum(a: RecorderCounts, b: RecorderCounts = NO_COUNTS): RecorderCounts {
  return {
    framesWritten: a.framesWritten + b.framesWritten,
    framesLost: a.framesLost + b.framesLost,
    bytesWritten: a.bytesWritten + b.bytesWritten,
    reconnects: a.reconnects + b.reconnects,
  };
}

/** What the main thread knows of a recorded channel, through all its restarts. It raises the channel's alarms. */
export class ChannelState {
  spec: ChannelSpec;
  readonly #clock: Clock;
  readonly #alarms: AlarmSink;
  #state: RecorderState = "starting";
  #sinceMs: number;
  #report: ChannelReport | undefined;
  #earlierCounts = NO_COUNTS;
  #writtenToMs: number | undefined;
  #lastFolder: string | undefined;
  #lastError: string | undefined;
  #steadyReports = 0;
  /** The alarms about the channel itself that have been raised here, and stand. */
  readonly #faults = new Set<AlarmKind>();

  constructor(spec: ChannelSpec, clock: Clock, alarms: AlarmSink) {
    this.spec = spec;
    this.#clock = clock;
    this.#alarms = alarms;
    this.#sinceMs = clock.nowMs();
  }

  get isStopped(): boolean {
    return this.#state === "stopped";
  }

  get status(): RecorderStatus {
    const { folder, file, bufferedMs = 0, folderFaults = [], driftPpm, streamTitle, titles } = this.#report ??
      {};
    return {
      id: this.spec.id,
      state: this.#state,
      sinceMs: this.#sinceMs,
      source: describeSource(this.spec.source),
      encoder: this.spec.format.isCopy ? "copy" : this.spec.format.encoder,
      lastError: this.#lastError,
      writtenToMs: this.#writtenToMs,
      ...sum(this.#earlierCounts, this.#report),
      ...{ folder, file, bufferedMs, folderFaults, driftPpm, streamTitle, titles },
    };
  }

  /** Takes a worker's report. */
  update(report: ChannelReport): void {
    const { id, sourceFailure, writeFailure, hasAudio } = report;
    this.#report = report;
    this.#writtenToMs = report.writtenToMs ?? this.#writtenToMs;
    const isRecording = hasAudio && report.framesWritten > 0;
    this.#steadyReports = hasAudio ? this.#steadyReports + 1 : 0;
    if (sourceFailure) {
      this.#fail(
        "source-lost",
        `The source of ${id} is lost: ${sourceFailure}`,
        say("source-lost", { cause: sourceFailure }),
      );
    } else if (this.#steadyReports >= STEADY_REPORTS) this.#mend("source-lost");
    if (writeFailure) {
      this.#fail(
        "write-error",
        `No folder takes the audio of ${id}. ${writeFailure}`,
        say("write-error", { cause: writeFailure }),
      );
    } else if (report.framesWritten > 0) this.#mend("write-error");
    this.#watchFolders(report);
    if (writeFailure) this.#enter("write-error");
    else if (sourceFailure) this.#enter("source-lost");
    else if (isRecording && !this.#faults.has("recording-stalled")) this.#enter("recording");
  }

  /** Its worker has let go of it. `last` is the final report, if there was one. */
  retire(last: ChannelReport | undefined = this.#report): void {
    if (last && last.framesLost > 0) {
      log.error(`${last.framesLost} frames were lost, since no folder took them`, { channel: last.id });
    }
    this.#earlierCounts = sum(this.#earlierCounts, last);
    this.#writtenToMs = last?.writtenToMs ?? this.#writtenToMs;
    this.#report = undefined;
    this.#steadyReports = 0;
  }

  crash(reason: string): void {
    this.retire();
    this.#fail(
      "source-lost",
      `The recorder of ${this.spec.id} failed and is started again: ${reason}`,
      say("source-lost.crash", { cause: reason }),
    );
    this.#enter("source-lost");
  }

  /** Its folders show new audio. */
  markStoring(): void {
    this.#mend("recording-stalled");
  }

  /** Its folders have shown nothing new for `limitMs`. Where the cause is known, that alarm is enough. */
  markStalled(limitMs: number): void {
    if (this.#faults.has("source-lost") || this.#faults.has("write-error")) return;
    const advice = "It is started again. If this alarm stays, check its source and its disk";
    this.#fail(
      "recording-stalled",
      `${this.spec.id} has stored nothing for ${formatDuration(limitMs)}. ${advice}.`,
      say("recording-stalled", { duration: formatDuration(limitMs) }),
    );
    this.#enter("starting");
  }

  markStarting(): void {
    this.#enter("starting");
  }

  /** It is not meant to record, so nothing is wrong with it. */
  markStopped(): void {
    this.#enter("stopped");
    this.release();
  }

  /** Clears the alarms about what it will not have under `next`: all of them, if there is no such spec. */
  release(next?: ChannelSpec): void {
    const { folders } = this.spec;
    if (!next) {
      for (const kind of ["source-lost", "write-error", "recording-stalled"] as const) this.#mend(kind);
    }
    for (const folder of folders) {
      if (!next?.folders.includes(folder)) this.#alarms.clear("write-error", folder);
    }
  }

  #enter(state: RecorderState): void {
    if (state === this.#state) return;
    this.#state = state;
    this.#sinceMs = this.#clock.nowMs();
    if (state === "recording") {
      log.info(`Recording ${describeSource(this.spec.source)}`, { channel: this.spec.id });
    }
  }

  #fail(kind: AlarmKind, message: string, phrase: Phrase): void {
    this.#lastError = message;
    this.#faults.add(kind);
    this.#alarms.raise(kind, this.spec.id, message, phrase);
  }

  #mend(kind: AlarmKind): void {
    this.#faults.delete(kind);
    this.#alarms.clear(kind, this.spec.id);
  }

  #watchFolders({ id, folder, folderFaults, writeFailure, framesWritten }: ChannelReport): void {
    if (writeFailure || framesWritten === 0) return;
    for (const path of this.spec.folders) {
      const fault = folderFaults.find((each) => each.folder === path && !each.isFull);
      if (!fault) this.#alarms.clear("write-error", path);
      else {this.#alarms.raise(
          "write-error",
          path,
          `${id} cannot record into ${path}: ${fault.reason}`,
          say("write-error.folder", { channel: id, folder: path, cause: fault.reason }),
        );}
    }
    if (!folder || folder === this.#lastFolder) return;
    if (this.#lastFolder) {
      const reason = folderFaults.find((each) => each.folder === this.#lastFolder)?.reason;
      const why = reason ? `, after ${this.#lastFolder}: ${reason}` : "";
      this.#alarms.note(
        "folder-changed",
        id,
        `${id} now records into ${folder}${why}`,
        say(reason ? "folder-changed.fault" : "folder-changed", {
          folder,
          cause: `${this.#lastFolder}: ${reason ?? ""}`,
        }),
      );
    }
    this.#lastFolder = folder;
  }
}
