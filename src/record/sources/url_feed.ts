import { AircheckError } from "../../base/errors.ts";
import { gather } from "../copy/gather.ts";
import { segmentedTiming, STREAM } from "../pacing/timing.ts";
import { ffmpegUrlChunks } from "./ffmpeg_feed.ts";
import { hlsPackets } from "./hls/follow.ts";
import { manifestChunks } from "./hls/manifest.ts";
import { readMediaPlaylist } from "./hls/playlist.ts";
import type { Feed, SourceContext } from "./source.ts";
import { ByteSource } from "./stream/byte_source.ts";
import { decodePackets } from "./stream/decode.ts";
import { withoutTitles } from "./stream/icy.ts";
import { type Heard, onlyOnce, withoutRepeats } from "./stream/repeats.ts";
import { follow, requestStream } from "./stream/request.ts";
import { sniff } from "./stream/sniff.ts";
import { packetsOf } from "./stream/splitter.ts";

/** One connection's context, and what the channel's earlier connections heard. */
export interface UrlContext extends SourceContext {
  readonly heard: Heard;
}

const MAX_PLAYLIST_DEPTH = 3;
const MAX_PLAYLIST_ENTRIES = 10;
/** How long one of several entries may take to answer. */
const ENTRY_MS = 3000;
/** For a manifest that ffmpeg follows. */
const USUAL_SEGMENT_MS = 10_000;
/** A playlist comes from outside, so it may not point ffmpeg at this machine's files. */
const STREAM_PROTOCOL = /^(https?|rtsp|rtmps?|rtp|srt|udp|mms[ht]):$/;

async function openEntry(url: URL, context: UrlContext, depth: number, isLast: boolean): Promise<Feed> {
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
  context: UrlContext,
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
export async function urlFeed(address: string, context: UrlContext, depth: number = 0): Promise<Feed> {
  if (!/^https?:/i.test(address)) return { timing: STREAM, chunks: ffmpegUrlChunks(address, context) };
  const reply = await requestStream(new URL(address), context);
  const interval = Number(reply.headers.get("icy-metaint"));
  const bytes = context.copying ? new ByteSource(gather(reply.body, context.copying)) : reply.body;
  const body = interval >= 1
    ? new ByteSource(withoutTitles(bytes, Math.floor(interval), context.onTitle))
    : bytes;
  const content = await sniff(body);
  switch (content.kind) {
    case "audio": {
      const packets = withoutRepeats(packetsOf(onlyOnce(body, reply.headers, context.heard)), context.heard);
      const timing = { ...STREAM, canWait: reply.headers.has("Content-Length") };
      return { timing, chunks: decodePackets(packets, context) };
    }
    case "hls": {
      const { targetMs } = readMediaPlaylist(content.text, reply.url);
      const packets = hlsPackets(reply.url, context.heard, context);
      return { timing: segmentedTiming(targetMs), chunks: decodePackets(packets, context) };
    }
    case "manifest":
      return { timing: segmentedTiming(USUAL_SEGMENT_MS), chunks: manifestChunks(reply.url, context) };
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
