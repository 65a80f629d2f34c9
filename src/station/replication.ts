import type { Station } from "./station.ts";
import type { AlarmSink } from "../alarm_sink.ts";
export type ReplicationService = AsyncDisposable;
export function startReplication(_station: Station, _alarms: AlarmSink): Promise<ReplicationService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
