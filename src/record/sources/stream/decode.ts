import { FrameChunker } from "../../copy/frame_chunks.ts";
import { ffmpegPipeChunks } from "../ffmpeg_feed.ts";
import type { Chunk, SourceContext } from "../source.ts";
import { mendOggPage } from "./ogg_page.ts";
import type { Packet } from "./splitter.ts";

/**
 * Decodes a stream, with a new decoder for each change of codec or format, and for each link of an Ogg chain. For a
 * channel that copies, MP3 and MP2 frames pass as they are.
 */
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
    if (kind === "mpeg" && context.copying) {
      const chunker = new FrameChunker();
      try {
        do {
          for (const chunk of chunker.add(next.value)) yield chunk;
          next = await packets.next();
        } while (!next.done && !next.value.isFirst);
      } catch (error) {
        yield* chunker.end();
        throw error;
      }
      yield* chunker.end();
    } else if (kind === "mpeg") yield* (await import("./mpeg_stream.ts")).decodeMpegFrames(untilNextFirst());
    else {
      const end = yield* ffmpegPipeChunks(untilNextFirst(), kind === "other" ? undefined : kind, context);
      if (next.done) throw end;
    }
  }
}
