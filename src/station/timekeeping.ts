import type { Station } from "./station.ts";
import type { AlarmSink } from "../alarm_sink.ts";
export type TimekeepingService = AsyncDisposable;
export function startTimekeeping(_station: Station, _alarms: AlarmSink): Promise<TimekeepingService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
