// Alarms and events as the API and the webhook write them.
import type { AlarmKind } from "../base/alarm_sink.ts";
import type { Values } from "../base/words/template.ts";
import { formatInstant } from "../time/format.ts";
import type { Alarm, StationEvent } from "./event_table.ts";
import { localMessage, type Reader, subjectTitle, type Told } from "./wording.ts";

/** The members that say an alarm or event in the reader's language. */
export interface WordsJson {
  readonly message_key: string | null;
  readonly message_values: Values;
  readonly local_message: string;
  readonly subject_title: string;
}

/** A standing alarm. */
export interface AlarmJson extends WordsJson {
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

/** Those members, for `reader`. */
export function wordsJson(told: Told, reader: Reader): WordsJson {
  return {
    message_key: told.phrase?.key ?? null,
    message_values: told.phrase?.values ?? {},
    local_message: localMessage(told, reader),
    subject_title: subjectTitle(told, reader),
  };
}

/** An alarm, with its times in `timeZone`. */
export function alarmJson(
  { raisedMs, acknowledged, phrase, ...alarm }: Alarm,
  timeZone: string,
  reader: Reader,
): AlarmJson {
  return {
    ...alarm,
    ...wordsJson({ ...alarm, phrase }, reader),
    raised: formatInstant(raisedMs, timeZone),
    acknowledged: acknowledged
      ? { time: formatInstant(acknowledged.timeMs, timeZone), by: acknowledged.by }
      : null,
  };
}

/** An event, with its time in `timeZone`. */
export function eventJson(
  { id, timeMs, alarmId, user, phrase: _phrase, ...event }: StationEvent,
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
