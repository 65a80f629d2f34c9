import type { Station } from "./station.ts";
import type { AlarmSink } from "../alarm_sink.ts";
export type MonitoringService = AsyncDisposable;
export function startMonitoring(
  _station: Station,
  _alarms: AlarmSink,
  _recording: unknown,
): Promise<MonitoringService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
