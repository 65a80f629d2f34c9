import type { AlarmSink } from "../alarm_sink.ts";
import type { Station } from "./station.ts";
export type AlarmService = AlarmSink & AsyncDisposable;
export function startAlarms(_station: Station): Promise<AlarmService> {
  return Promise.resolve({
    raise() {},
    clear() {},
    note() {},
    [Symbol.asyncDispose]: () => Promise.resolve(),
  });
}
