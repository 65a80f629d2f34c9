import { ffmpegUrlChunks } from "../ffmpeg_feed.ts";
import type { Chunk, SourceContext } from "../source.ts";
import { download } from "../stream/request.ts";
import { endedError } from "./follow.ts";

const POLL_MS = 1000;

/** The audio of a manifest that ffmpeg follows, once it is seen to be live. ffmpeg would play a dead one again. */
export async function* manifestChunks(url: URL, context: SourceContext): AsyncGenerator<Chunk> {
  const { clock, signal } = context;
  const listedSegments = async (): Promise<string> => {
    const text = new TextDecoder().decode((await download(url, context)).bytes);
    const isLive = /<MPD\b/.test(text)
      ? /\btype\s*=\s*["']dynamic/.test(text)
      : !/^#EXT-X-ENDLIST/m.test(text);
    if (!isLive) throw endedError();
    return text.match(/<S\s[^>]*|<SegmentURL\s[^>]*|^#EXT(?:INF|-X-MEDIA-SEQUENCE).*/gm)?.join() ?? "";
  };
  // A manifest that lists none has its segments numbered by the clock.
  const first = await listedSegments();
  while (first && await listedSegments() === first) await clock.sleep(POLL_MS, signal);
  yield* ffmpegUrlChunks(url.href, context);
}
