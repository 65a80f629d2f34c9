import { wavHeader } from "../audio/wav/header.ts";
import type { Processing } from "../render/processing.ts";
import type { Shape } from "./rendition.ts";
import { wallAt } from "../time/zone.ts";
import { followSlice, type Packer } from "../timeline/follow.ts";
import { type Piece, piecesDurationMs } from "../timeline/piece.ts";
import type { Slice } from "../timeline/slice.ts";
import { type Body, loadRenderer, type Material, renderAheadMs } from "./body.ts";
import { labelsOf } from "./labels.ts";

function packerOf(shape: Shape, processing?: Processing): Packer {
  const unitMs = 1000 / shape.sampleRate;
  return {
    joining: "samples",
    unitMs,
    silence: new Uint8Array(1),
    unitsReady: (pieces: readonly Piece[], skipMs: number): number =>
      Math.max(0, Math.floor((piecesDurationMs(pieces) - skipMs - renderAheadMs(processing)) / unitMs)),
    async pack(pieces: readonly Piece[], skipMs: number, count: number): Promise<Slice[]> {
      return (await (await loadRenderer()).prepareRendition(pieces, shape, processing)).pcm(
        Math.round(skipMs / unitMs),
        count,
      );
    },
  };
}

/** 16-bit Broadcast Wave, RF64 past 4 GB. */
export async function wavBody({ channel, request, pieces, live }: Material, shape: Shape): Promise<Body> {
  const rendition = await (await loadRenderer()).prepareRendition(
    pieces,
    shape,
    request.processing,
    request,
  );
  const packer = packerOf(shape, request.processing);
  const bytesPerSample = 2 * shape.channels;
  const sampleCount = live ? Math.round(live.durationMs / packer.unitMs) : rendition.sampleCount;
  const ready = live ? Math.min(sampleCount, packer.unitsReady(pieces, 0)) : sampleCount;
  const audio = ready > 0 ? [...rendition.pcm(0, ready)] : [];
  const isRendered = audio.some((slice) => slice.kind === "made");
  if (live && ready < sampleCount) {
    const unitCount = sampleCount - ready;
    const byteLength = unitCount * bytesPerSample;
    audio.push(
      followSlice(channel, packer, {
        pieces,
        sentMs: ready * packer.unitMs,
        lagMs: live.lagMs,
        silencesUnreadable: request.silencesUnreadable,
        unitCount,
        byteLength,
      }),
    );
  }
  const { title, artist, album, start } = labelsOf(channel, request);
  const header = wavHeader({
    sampleRate: shape.sampleRate,
    channels: shape.channels,
    dataBytes: sampleCount * bytesPerSample,
    description: `${channel.id} ${start}`,
    originWallMs: wallAt(request.fromMs, channel.calendar.timeZone),
    info: { INAM: title, IART: artist, ...(album && { IPRD: album }) },
  });
  return { header: [header], audio, isRendered };
}
