import { ffmpegPipeChunks } from "../ffmpeg_feed.ts";
import type { Chunk, SourceContext } from "../source.ts";
import { decodeMpegFrames } from "./mpeg_stream.ts";
import { mendOggPage } from "./ogg_page.ts";
import type { Packet } from "./splitter.ts";

/** Decodes a stream, with a new decoder for each change of codec or format, and for each link of an Ogg chain. */
export async function* decodePackets(
  packets: AsyncIterator<Packet>,
  context: SourceContext,
): AsyncGenerator<Chunk> {
  let next = await packets.next();

  async function* untilNextFirst(): AsyncGenerator<Uint8Array> {
    while (!next.done) {
      const { kind, bytes } = next.value;
      yield kind === "ogg" ? mendOggPage(bytes) : bytes;
      next = await packets.next();
      if (!next.done && next.value.isFirst) return;
    }
  }

  while (!next.done) {
    const { kind } = next.value;
    if (kind === "mpeg") yield* decodeMpegFrames(untilNextFirst());
    else {
      const end = yield* ffmpegPipeChunks(untilNextFirst(), kind === "other" ? undefined : kind, context);
      if (next.done) throw end;
    }
  }
}
