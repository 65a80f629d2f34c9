import { AircheckError } from "../../base/errors.ts";
import type { SourceProcess } from "./child_process.ts";
import { readPcm } from "./pcm_pipe.ts";
import type { Chunk, SourceContext } from "./source.ts";

/** Elsewhere a pipe may hold less audio than a nap lasts. */
const MAY_NAP = Deno.build.os === "linux";
/** After a read of this many values, more are likely to be waiting. */
const BACKLOG_VALUES = 14_000;

/** The s16le stereo that a program writes. It throws when that ends, saying what became of `name`. */
export async function* programChunks(
  name: string,
  { child, explainEnd }: SourceProcess,
  context: SourceContext,
): AsyncGenerator<Chunk> {
  for await (const samples of readPcm(child.stdout, 2, context.signal)) {
    yield { samples, sampleRate: context.sampleRate };
    // To wake for each of a program's small writes would cost half as much as encoding them.
    if (MAY_NAP && samples.length < BACKLOG_VALUES && context.isTimed()) await context.nap();
  }
  context.signal.throwIfAborted();
  const { status, lastWords } = await explainEnd();
  throw new AircheckError("failed", `${name} ${status}${lastWords && `: ${lastWords}`}`);
}
