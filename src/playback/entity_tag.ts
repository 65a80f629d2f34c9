import manifest from "../../package.json" with { type: "json" };
import type { Recording } from "../archive/recording.ts";
import { openNative } from "../audio/codecs/native_library.ts";
import { kernelIdentity } from "../audio/dsp/sinc_kernel.ts";
import { digestOf } from "../files/digest.ts";
import { MINUTE_MS } from "../time/span.ts";
import type { Body, Material } from "./body.ts";

let codecs: unknown[] | undefined;

/** Which decoder, encoder and resampler this process has, since each gives slightly different bytes. */
function findCodecs(): unknown[] {
  const libraries = ["libmpg123", "libmp3lame"].map((name) => !!openNative(name, 0, {}));
  const chosen = [Deno.env.get("AIRCHECK_DECODER"), Deno.env.get("AIRCHECK_ENCODER")];
  return [Deno.build.arch, libraries, chosen, kernelIdentity()];
}

function versionOf({ store, path, identity, isExact, modifiedMs, endMs }: Recording): unknown[] {
  // Our recorder only appends, so a clip from the file it is writing keeps its tag as the file's date moves on.
  const isAsRecorded = isExact && Math.abs(modifiedMs - endMs) < MINUTE_MS;
  return [store.location, path, identity, isAsRecorded ? 0 : modifiedMs];
}

/** A strong ETag, from everything that an answer's bytes depend on. */
export async function entityTagOf({ pieces, request }: Material, body: Body): Promise<string> {
  const sources = pieces.map((piece) =>
    piece.kind === "gap"
      ? piece.durationMs
      : [versionOf(piece.recording), piece.run.byteOffset, piece.fromSample, piece.toSample]
  );
  const slices = body.audio.map((
    slice,
  ) => [slice.byteLength, slice.kind === "file" && versionOf(slice.recording)]);
  const rendering = body.isRendered && [manifest.version, request.processing, codecs ??= findCodecs()];
  return `"${await digestOf(
    JSON.stringify([body.header.map((bytes) => bytes.toBase64()), sources, slices, rendering]),
  )}"`;
}
