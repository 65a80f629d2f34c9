import type { AlarmSink } from "../alarm_sink.ts";
import type { LevelReading, MeterReading, RecorderStatus } from "../record/status.ts";
import type { Station } from "./station.ts";

/** The recorder of every channel that has a source other than a mirror. */
export interface RecordingService extends AsyncDisposable {
  /** In the order of the settings file. */
  status(): RecorderStatus[];
  /** Starts a stopped channel, or all of them. */
  start(id?: string): Promise<void>;
  /** Stops a channel, or all of them, until `start` or the next start of the process. */
  stop(id?: string): Promise<void>;
  /** Tells the levels of the channels that had audio, at least twice a second. */
  onLevels(listener: (readings: readonly LevelReading[]) => void): Disposable;
  /** The same with pictures, ten times a second. They are worked out only while someone listens. */
  onMeters(listener: (readings: readonly MeterReading[]) => void): Disposable;
}

export function startRecording(_station: Station, _alarms: AlarmSink): Promise<RecordingService> {
  const none = { [Symbol.dispose]() {} };
  const done = () => Promise.resolve();
  return Promise.resolve({
    status: () => [],
    start: done,
    stop: done,
    onLevels: () => none,
    onMeters: () => none,
    [Symbol.asyncDispose]: done,
  });
}
