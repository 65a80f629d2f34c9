import { AircheckError } from "../../base/errors.ts";
import { STREAM } from "../pacing/timing.ts";
import { ffmpegPipeFeed, ffmpegUrlFeed } from "./ffmpeg_feed.ts";
import type { Feed, SourceContext } from "./source.ts";
import { ByteSource } from "./stream/byte_source.ts";
import { withoutTitles } from "./stream/icy.ts";
import { decodeMpegStream } from "./stream/mpeg_stream.ts";
import { follow, requestStream } from "./stream/request.ts";
import { sniff } from "./stream/sniff.ts";

const MAX_PLAYLIST_DEPTH = 3;
const MAX_PLAYLIST_ENTRIES = 10;
/** How long one of several entries may take to answer. */
const ENTRY_MS = 3000;
/** A playlist comes from outside, so it may not point ffmpeg at this machine's files. */
const STREAM_PROTOCOL = /^(https?|rtsp|rtmps?|rtp|srt|udp|mms[ht]):$/;

async function openEntry(url: URL, context: SourceContext, depth: number, isLast: boolean): Promise<Feed> {
  if (!STREAM_PROTOCOL.test(url.protocol)) {
    throw new AircheckError("failed", `the playlist points to ${url.protocol}, which is no stream`);
  }
  const entry = new AbortController();
  const opening = new AbortController();
  context.signal.addEventListener("abort", () => entry.abort(context.signal.reason), { once: true });
  if (!isLast) {
    context.clock.sleep(ENTRY_MS, opening.signal).then(() => opening.signal.aborted || entry.abort());
  }
  try {
    return await urlFeed(url.href, { ...context, signal: entry.signal }, depth);
  } catch (error) {
    entry.abort();
    throw error;
  } finally {
    opening.abort();
  }
}

/** The first of a playlist's entries that answers with audio. */
async function openPlaylist(
  base: URL,
  entries: string[],
  context: SourceContext,
  depth: number,
): Promise<Feed> {
  if (depth > MAX_PLAYLIST_DEPTH) {
    throw new AircheckError("failed", "the playlist leads only to more playlists");
  }
  let failure: unknown = new AircheckError("failed", "the playlist is empty");
  for (const [index, entry] of entries.entries()) {
    context.signal.throwIfAborted();
    try {
      return await openEntry(follow(base, entry), context, depth, index === entries.length - 1);
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** A stream or a playlist. MP3 and MP2 over HTTP are decoded here, and all else by ffmpeg. */
export async function urlFeed(address: string, context: SourceContext, depth: number = 0): Promise<Feed> {
  if (!/^https?:/i.test(address)) return ffmpegUrlFeed(address, false, context);
  const reply = await requestStream(new URL(address), context.signal);
  const interval = Number(reply.headers.get("icy-metaint"));
  const body = interval >= 1
    ? new ByteSource(withoutTitles(reply.body, Math.floor(interval), context.onTitle))
    : reply.body;
  const content = await sniff(body);
  switch (content.kind) {
    case "mpeg":
      return { timing: STREAM, chunks: decodeMpegStream(body) };
    case "segments":
      return ffmpegUrlFeed(reply.url.href, true, context);
    case "other":
      return ffmpegPipeFeed(body, context);
    case "playlist":
      return await openPlaylist(
        reply.url,
        content.entries.slice(0, MAX_PLAYLIST_ENTRIES),
        context,
        depth + 1,
      );
    case "page":
      throw new AircheckError(
        "failed",
        `${reply.url.host} sends a web page and no audio: "${content.summary}"`,
      );
    case "empty":
      throw new AircheckError("failed", `${reply.url.host} sends nothing`);
  }
}
