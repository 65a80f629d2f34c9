import { AircheckError } from "../base/errors.ts";
import { formatSpan } from "../time/format.ts";
import type { Channel } from "./channel.ts";
import type { Fault } from "./faults.ts";

const MAX_LISTED = 40;

/** Refuses a span if part of it cannot be read now. Silence in its place would be mistaken for what aired. */
export function assertReadable({ id, calendar }: Channel, unreadable: readonly Fault[]): void {
  if (unreadable.length === 0) return;
  const listed = unreadable.slice(0, MAX_LISTED).map(({ reason, ...span }) => ({
    ...formatSpan(span, calendar.timeZone),
    reason,
  }));
  const [{ from, to, reason }] = listed;
  throw new AircheckError("busy", `The audio of ${id} from ${from} to ${to} cannot be read now. ${reason}`, {
    details: { unreadable: listed },
  });
}
