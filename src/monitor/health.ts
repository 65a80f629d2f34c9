import { isColdStorage } from "../archive/stores/store.ts";
import type { AlarmKind } from "../base/alarm_sink.ts";
import type { RecorderStatus } from "../record/status.ts";
import type { Channel } from "../timeline/channel.ts";
import { metFaults } from "../timeline/faults.ts";
import type { Alarm } from "./event_table.ts";

/** The alarms that mean that a channel's programme is not reaching the archive. */
const CHANNEL_FAULTS: readonly AlarmKind[] = [
  "source-lost",
  "write-error",
  "dead-air",
  "files-stalled",
  "recording-stalled",
];

/** The answer of `/healthz`. Anyone may read it, so it holds no message and no path. */
export interface Health {
  readonly status: "ok" | "failing";
  readonly failing: readonly { readonly channel: string; readonly problems: readonly string[] }[];
  /** The kinds of the other standing alarms. */
  readonly warnings: readonly AlarmKind[];
}

/** Whether a request has met audio of a channel that cannot be read. Cold storage is unreadable on purpose. */
function isUnreadable({ catalog }: Channel): boolean {
  return metFaults(catalog).values().some(({ kind, reason }) =>
    kind === "unreadable" && !isColdStorage(reason)
  );
}

/** The health of a station's channels. */
export function stationHealth(
  channels: ReadonlyMap<string, Channel>,
  recorders: readonly RecorderStatus[],
  alarms: readonly Alarm[],
): Health {
  const unreadable = [...channels.values()].filter(isUnreadable).map(({ id }) => id);
  return healthOf([...channels.keys()], recorders, alarms, unreadable);
}

/** Which channels are failing. Acknowledging an alarm does not mend it, and a stopped channel loses audio too. */
export function healthOf(
  channelIds: readonly string[],
  recorders: readonly RecorderStatus[],
  alarms: readonly Alarm[],
  unreadableIds: readonly string[] = [],
): Health {
  const faults = alarms.filter(({ kind, subject }) =>
    CHANNEL_FAULTS.includes(kind) && channelIds.includes(subject)
  );
  const failing = channelIds.flatMap((channel) => {
    const problems = new Set<string>(
      faults.filter(({ subject }) => subject === channel).map(({ kind }) => kind),
    );
    if (unreadableIds.includes(channel)) problems.add("audio-unreadable");
    const state = recorders.find(({ id }) => id === channel)?.state;
    if (state && state !== "starting" && state !== "recording") problems.add(state);
    return problems.size > 0 ? [{ channel, problems: [...problems] }] : [];
  });
  const warnings = new Set(alarms.filter((alarm) => !faults.includes(alarm)).map(({ kind }) => kind));
  return { status: failing.length > 0 ? "failing" : "ok", failing, warnings: [...warnings] };
}
