// The words of every message that tells people of an event, whichever service carries it.
import { formatInstant } from "../time/format.ts";
import { SECOND_MS } from "../time/span.ts";
import type { StationEvent } from "./event_table.ts";

/** How a message says where it comes from. */
export interface Sender {
  readonly name: string;
  readonly timeZone: string;
}

/** A message in plain text. */
export interface Notice {
  readonly title: string;
  readonly text: string;
}

function summaryOf({ type, kind, subject }: StationEvent): string {
  return type === "note" ? "TEST" : `${type === "raised" ? "ALARM" : type.toUpperCase()} ${kind} ${subject}`;
}

/** One event, for a chat or a phone. */
export function noticeOf(event: StationEvent, { name }: Sender): Notice {
  return { title: `[${name}] ${summaryOf(event)}`, text: event.message };
}

/** Several events with their times, for a mail. */
export function digestNotice(events: readonly StationEvent[], sender: Sender): Notice {
  const gravest = events.find(({ type }) => type === "raised") ?? events[0];
  const more = events.length > 1 ? ` and ${events.length - 1} more` : "";
  const paragraphs = events.map((event) => {
    const time = formatInstant(Math.floor(event.timeMs / SECOND_MS) * SECOND_MS, sender.timeZone);
    return `${time} ${summaryOf(event)}\n${event.message}\n`;
  });
  return { title: noticeOf(gravest, sender).title + more, text: paragraphs.join("\n") };
}
