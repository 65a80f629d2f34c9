import type { Station } from "./station.ts";
import type { AlarmSink } from "../alarm_sink.ts";
export type RecordingService = AsyncDisposable;
export function startRecording(_station: Station, _alarms: AlarmSink): Promise<RecordingService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
