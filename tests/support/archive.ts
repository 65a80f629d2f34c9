import { openAnswer } from "../../src/playback/open_answer.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import type { AudioRequest } from "../../src/playback/request.ts";
import { findCoverage } from "../../src/timeline/coverage.ts";
import { stationIn } from "./server.ts";
import { scratch } from "./tools.ts";

/** 2015-01-01T12:00:00 in UTC. */
export const NOON = Date.UTC(2015, 0, 1, 12);

/** Settings for one read-only channel, in the folder `rec`. */
export const ONE_CHANNEL = `timezone = "UTC"\n[channels.ch1]\nfolders = ["rec"]\n`;

/** A channel in a scratch folder, and ways to ask for its audio. Times are milliseconds after NOON. */
export async function scratchChannel(toml = ONE_CHANNEL) {
  const dir = scratch();
  await Deno.mkdir(dir.at("rec"));
  const channel = (await stationIn(dir.path, toml)).channel("ch1");
  let count = 0;
  return {
    ...dir,
    channel,
    /** The path for a recording that starts so many seconds after noon. */
    named: (seconds: number, extension = "mp3") =>
      dir.at(
        "rec",
        `${new Date(NOON + seconds * 1000).toISOString().replace(/\D/g, "").slice(0, 14)}.${extension}`,
      ),
    /** Saves an answer, and returns it with its path. */
    async cut(fromMs: number, toMs?: number, more: Partial<AudioRequest> = {}) {
      const answer = await openAnswer(channel, {
        fromMs: NOON + fromMs,
        toMs: toMs === undefined ? undefined : NOON + toMs,
        ...more,
      });
      const path = dir.at(`cut${count++}.${answer.container}`);
      await Deno.writeFile(path, ReadableStream.from(readAnswer(channel, answer)));
      return { ...answer, path };
    },
    /** The recorded spans as pairs, to a tenth of a millisecond. */
    async spans(fromMs: number, toMs: number) {
      channel.catalog.invalidate();
      const { spans } = await findCoverage(channel.catalog, { fromMs: NOON + fromMs, toMs: NOON + toMs });
      return spans.map((span) => [span.fromMs, span.toMs].map((ms) => Math.round((ms - NOON) * 10) / 10));
    },
  };
}
