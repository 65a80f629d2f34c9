// How a clip says which channel and time it holds.
import { id3Tag, id3TextFrame } from "../audio/mpeg/id3.ts";
import { formatInstant, formatLocal } from "../time/format.ts";
import type { Channel } from "../timeline/channel.ts";
import type { AudioRequest, Container } from "./request.ts";

/** The text of a clip's tag. */
export function labelsOf(
  { id, title, calendar }: Channel,
  { fromMs, tags }: AudioRequest,
): { title: string; artist: string; album?: string; start: string } {
  return {
    title: tags?.title ?? `${id} ${formatLocal(fromMs, calendar.timeZone).replace("T", " ")}`,
    artist: tags?.artist ?? title,
    album: tags?.album,
    start: formatInstant(fromMs, calendar.timeZone),
  };
}

/** The ID3 tag of a clip. */
export function id3Of(channel: Channel, request: AudioRequest): Uint8Array {
  const { title, artist, album, start } = labelsOf(channel, request);
  return id3Tag([
    id3TextFrame("TIT2", title),
    id3TextFrame("TPE1", artist),
    ...album ? [id3TextFrame("TALB", album)] : [],
    id3TextFrame("TYER", start.slice(0, 4)),
    id3TextFrame("TXXX", "channel", channel.id),
    id3TextFrame("TXXX", "start", start),
  ]);
}

/** `ch1_2015-01-01_12-00-00.mp3`: legal on Windows, and read back as a recording of that time. */
export function fileNameOf(channel: Channel, fromMs: number, container: Container): string {
  const time = formatLocal(fromMs, channel.calendar.timeZone).replace(/(?<=[-+]\d\d):(?=\d\d$)/, "");
  return `${channel.id}_${time.replace("T", "_").replaceAll(":", "-")}.${container}`;
}
