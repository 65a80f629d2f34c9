import type { EncoderKind } from "../../src/audio/codecs/encoder.ts";
import type { RecorderState, RecorderStatus } from "../../src/record/status.ts";
import { formatInstant } from "../../src/time/format.ts";
import type { Channel } from "../../src/timeline/channel.ts";

/** A recorded channel as `/api/recording` lists it. */
export interface RecorderJson {
  readonly id: string;
  readonly title: string;
  readonly state: RecorderState;
  readonly since: string;
  readonly encoder: EncoderKind | "pcm" | "copy";
  readonly written_to: string | null;
  readonly buffered_ms: number;
  readonly drift_ppm: number | null;
  readonly stream_title: string | null;
  readonly frames_written: number;
  readonly frames_lost: number;
  readonly bytes_written: number;
  readonly reconnects: number;
  /** The rest names hosts and paths, so only an admin sees it. */
  readonly source?: string;
  readonly last_error?: string | null;
  readonly folder?: string | null;
  readonly file?: string | null;
  readonly failed_folders?: readonly { readonly folder: string; readonly reason: string }[];
}

/** A channel's status for the API. */
export function recorderJson(status: RecorderStatus, channel: Channel, forAdmin: boolean): RecorderJson {
  const instant = (timeMs: number): string => formatInstant(timeMs, channel.calendar.timeZone);
  return {
    id: status.id,
    title: channel.title,
    state: status.state,
    since: instant(status.sinceMs),
    encoder: status.encoder,
    written_to: status.writtenToMs === undefined
      ? null
      : instant(status.writtenToMs + channel.catalog.offsetMs),
    buffered_ms: Math.round(status.bufferedMs),
    drift_ppm: status.driftPpm === undefined ? null : Math.round(status.driftPpm),
    stream_title: status.streamTitle ?? null,
    frames_written: status.framesWritten,
    frames_lost: status.framesLost,
    bytes_written: status.bytesWritten,
    reconnects: status.reconnects,
    ...forAdmin && {
      source: status.source,
      last_error: status.lastError ?? null,
      folder: status.folder ?? null,
      file: status.file ?? null,
      failed_folders: status.folderFaults.map(({ folder, reason }) => ({ folder, reason })),
    },
  };
}
