import { basename } from "node:path";
import { readCertificates } from "../../files/certificates.ts";
import { LOCAL } from "../pacing/timing.ts";
import type { ChannelSpec } from "../spec.ts";
import { startProcess } from "./child_process.ts";
import { programChunks } from "./program_chunks.ts";
import type { Feed, SourceContext } from "./source.ts";
import type { Heard } from "./stream/repeats.ts";
import { toneFeed } from "./tone_feed.ts";

/** By channel, for as long as this thread lives. */
const lastUrls = new Map<string, { url: string; heard: Heard }>();

/** Connects to a channel's source. */
export async function openSource(spec: ChannelSpec, context: SourceContext): Promise<Feed> {
  const { command, device, inputs, url, ca } = spec.source;
  if (command) {
    const process = startProcess(command, { signal: context.signal, cwd: spec.baseDir });
    return { timing: LOCAL, chunks: programChunks(basename(command[0]), process, context) };
  }
  if (device) {
    const { cardFeed } = await import("./card_feed.ts");
    return cardFeed(device, inputs ?? [], spec.tuning.cardInputCount, context);
  }
  if (url) {
    const { urlFeed } = await import("./url_feed.ts");
    if (lastUrls.get(spec.id)?.url !== url) lastUrls.set(spec.id, { url, heard: {} });
    return await urlFeed(url, {
      ...context,
      ca: ca && await readCertificates(ca),
      heard: lastUrls.get(spec.id)!.heard,
    });
  }
  return toneFeed(spec.id, context);
}
