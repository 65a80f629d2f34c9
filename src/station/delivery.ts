import type { Station } from "./station.ts";
import type { AlarmSink } from "../alarm_sink.ts";
export type DeliveryService = AsyncDisposable;
export function startDelivery(_station: Station, _alarms: AlarmSink): Promise<DeliveryService> {
  return Promise.resolve({ [Symbol.asyncDispose]: () => Promise.resolve() });
}
