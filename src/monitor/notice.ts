// The words of every message that tells people of an event, whichever service carries it.
import { KIND_NAMES } from "../base/words/kinds.ts";
import { inLanguage, type Pair } from "../base/words/template.ts";
import { fillIn } from "../base/words/translate.ts";
import { formatInstant } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";
import type { StationEvent } from "./event_table.ts";
import { localMessage, type Reader, subjectTitle } from "./wording.ts";

/** How a message says where it comes from, and whom it is for. */
export interface Sender extends Reader {
  readonly name: string;
  readonly timeZone: string;
}

/** A message in plain text. */
export interface Notice {
  readonly title: string;
  readonly text: string;
}

const TYPES: Readonly<Record<StationEvent["type"], Pair>> = {
  raised: ["ALARM", "警報"],
  cleared: ["CLEARED", "復旧"],
  acknowledged: ["ACKNOWLEDGED", "確認"],
  note: ["TEST", "テスト"],
};
const MORE: Pair = [" and {count} more", " ほか {count} 件"];

function plainSummary({ type, kind, subject }: StationEvent): string {
  return type === "note" ? TYPES.note[0] : `${TYPES[type][0]} ${kind} ${subject}`;
}

function summaryOf(event: StationEvent, reader: Reader): string {
  if (!event.phrase) return plainSummary(event);
  const type = inLanguage(TYPES[event.type], reader.language);
  if (event.type === "note") return type;
  const kind = inLanguage(KIND_NAMES[event.kind] ?? [event.kind, event.kind], reader.language);
  return `${type} ${kind} - ${subjectTitle(event, reader)}`;
}

/** One event for a program: in English and by its ids, whatever the settings say. */
export function plainNotice(event: StationEvent, { name }: Sender): Notice {
  return { title: `[${name}] ${plainSummary(event)}`, text: event.message };
}

/** One event, for a chat or a phone. */
export function noticeOf(event: StationEvent, sender: Sender): Notice {
  return { title: `[${sender.name}] ${summaryOf(event, sender)}`, text: localMessage(event, sender) };
}

/** Several events with their times, for a mail. */
export function digestNotice(events: readonly StationEvent[], sender: Sender): Notice {
  const { language, timeZone } = sender;
  const gravest = events.find(({ type }) => type === "raised") ?? events[0];
  const count = events.length - 1;
  const more = count > 0 ? fillIn(inLanguage(MORE, language), { count }, language) : "";
  const paragraphs = events.map((event) => {
    const time = formatInstant(Math.floor(event.timeMs / SECOND_MS) * SECOND_MS, timeZone);
    return `${time} ${summaryOf(event, sender)}\n${localMessage(event, sender)}\n`;
  });
  return { title: noticeOf(gravest, sender).title + more, text: paragraphs.join("\n") };
}
