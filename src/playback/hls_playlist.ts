import { formatInstant } from "../time/format.ts";

/** A segment as a playlist has it. */
export interface PlaylistEntry {
  readonly uri: string;
  readonly durationMs: number;
  /** The clock time of its start. Given for the first, it holds for all. */
  readonly startMs?: number;
}

/** A media playlist. */
export interface Playlist {
  readonly entries: readonly PlaylistEntry[];
  /** No segment is longer than this, when rounded. */
  readonly targetSeconds: number;
  /** The number of the first segment of a live playlist. Without it, the playlist is whole and will not change. */
  readonly liveSequence?: number;
}

/** Writes a playlist, RFC 8216 §4.3. */
export function formatPlaylist({ entries, targetSeconds, liveSequence }: Playlist, timeZone: string): string {
  const isLive = liveSequence !== undefined;
  const lines = [
    "#EXTM3U",
    "#EXT-X-VERSION:3",
    `#EXT-X-TARGETDURATION:${targetSeconds}`,
    isLive ? `#EXT-X-MEDIA-SEQUENCE:${liveSequence}` : "#EXT-X-PLAYLIST-TYPE:VOD",
  ];
  for (const { uri, durationMs, startMs } of entries) {
    if (startMs !== undefined) lines.push(`#EXT-X-PROGRAM-DATE-TIME:${formatInstant(startMs, timeZone)}`);
    lines.push(`#EXTINF:${Number((durationMs / 1000).toFixed(6))},`, uri);
  }
  if (!isLive) lines.push("#EXT-X-ENDLIST");
  return `${lines.join("\n")}\n`;
}
