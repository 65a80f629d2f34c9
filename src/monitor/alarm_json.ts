// Alarms and events as the API and the webhook write them.
import type { AlarmKind } from "../base/alarm_sink.ts";
import { formatInstant } from "../time/format.ts";
import type { Alarm, StationEvent } from "./event_table.ts";

/** A standing alarm. */
export interface AlarmJson {
  readonly id: number;
  readonly kind: AlarmKind;
  readonly subject: string;
  readonly message: string;
  readonly raised: string;
  readonly acknowledged: { readonly time: string; readonly by: string } | null;
}

/** An event. */
export interface EventJson {
  readonly id: number;
  readonly time: string;
  readonly type: StationEvent["type"];
  readonly kind: string;
  readonly subject: string;
  readonly message: string;
  readonly alarm_id: number | null;
  readonly user: string | null;
}

/** An alarm, with its times in `timeZone`. */
export function alarmJson({ raisedMs, acknowledged, ...alarm }: Alarm, timeZone: string): AlarmJson {
  return {
    ...alarm,
    raised: formatInstant(raisedMs, timeZone),
    acknowledged: acknowledged
      ? { time: formatInstant(acknowledged.timeMs, timeZone), by: acknowledged.by }
      : null,
  };
}

/** An event, with its time in `timeZone`. */
export function eventJson(
  { id, timeMs, alarmId, user, ...event }: StationEvent,
  timeZone: string,
): EventJson {
  return {
    id,
    time: formatInstant(timeMs, timeZone),
    ...event,
    alarm_id: alarmId ?? null,
    user: user ?? null,
  };
}
