import * as z from "zod";
import { duration, location, path } from "../schema/fields.ts";

/** Where a channel's audio comes from. Exactly one of the five kinds is set. */
export interface SourceSettings {
  readonly device?: string;
  readonly inputs?: readonly number[];
  readonly url?: string;
  readonly ca?: string;
  readonly command?: readonly string[];
  readonly tone?: true;
  readonly mirror?: readonly string[];
}

const KINDS = ["device", "url", "command", "tone", "mirror"] as const;
const BITRATES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

function checkSource(source: SourceSettings, context: z.RefinementCtx): void {
  const kinds = KINDS.filter((kind) => source[kind] !== undefined);
  if (kinds.length !== 1) {
    const found = kinds.length > 1 ? `, not ${kinds.join(" and ")}` : "";
    context.addIssue({ code: "custom", message: `must have one of ${KINDS.join(", ")}${found}` });
  } else if (source.inputs && !source.device) {
    context.addIssue({ code: "custom", path: ["inputs"], message: "goes only with device" });
  } else if (source.ca && !/^https?:/i.test(source.url ?? "")) {
    context.addIssue({ code: "custom", path: ["ca"], message: "goes only with an HTTP or HTTPS url" });
  }
}

function sourceSchema(baseDir: string) {
  return z.strictObject({
    device: z.string().trim().min(1).optional()
      .describe("A sound card, by its name or a part of it, as `aircheck devices` lists it."),
    inputs: z.array(z.int().min(1).max(256)).min(1).max(2, "must be one input or a pair, such as [3, 4]")
      .optional().describe(
        "The card's left and right inputs, counted from 1, or a single input. Default: `[1, 2]`.",
      ),
    url: z.string().trim().refine(
      (url) => /^[a-z][a-z0-9+.-]+:\/\//i.test(url) && (!/^https?:/i.test(url) || URL.canParse(url)),
      'must be a URL such as "http://studio:8000/air.mp3"',
    ).optional().describe("A stream or playlist. Anything but MP3 over HTTP needs ffmpeg."),
    ca: path(baseDir).optional().describe(
      "A PEM file with a private certificate authority to trust for `url`.",
    ),
    command: z.array(z.string(), { error: 'must be a list such as ["arecord", "-t", "raw", "-f", "dat"]' })
      .refine(([program]) => !!program, "must begin with a program").optional()
      .describe("A program and its arguments. It writes s16le stereo at `sample_rate` to its stdout."),
    tone: z.literal(true).optional().describe("The built-in test signal, with pips that tell the time."),
    mirror: z.array(location(baseDir)).min(1).optional()
      .describe("Other recorders' channel URLs or folders to copy from, the preferred one first."),
  }, {
    error: (issue) =>
      issue.code === "invalid_type" ? 'must be a table such as { device = "USB Audio" }' : undefined,
  }).superRefine(checkSource);
}

/** The recorder's settings for the whole station. */
export function recordFields(_baseDir: string) {
  return {
    encoder: z.enum(["auto", "libmp3lame", "ffmpeg", "lamejs"]).default("auto")
      .describe("The MP3 encoder for recording. `auto` takes libmp3lame, else ffmpeg, else lamejs."),
    encoder_quality: z.int().min(0).max(9).default(5)
      .describe(
        "LAME's effort when recording, from 0 (slowest) to 9 (fastest). It does not change file sizes.",
      ),
  };
}

/** The settings of a channel that bear on `format = "copy"`. */
export interface CopySettings {
  readonly source?: SourceSettings;
  readonly take: string;
  readonly mode: string;
  readonly gain_db: number;
}

/** The setting that keeps a channel from being copied, and why. Undefined if it can be. */
export function obstacleToCopying(channel: CopySettings): { key: string; reason: string } | undefined {
  if (!/^https?:/i.test(channel.source?.url ?? "")) {
    return { key: "format", reason: 'can be "copy" only for a source with an HTTP or HTTPS url' };
  }
  const key = channel.gain_db !== 0
    ? "gain_db"
    : channel.take !== "both"
    ? "take"
    : channel.mode !== "stereo" && "mode";
  const reason =
    'cannot be used with format = "copy", which stores the stream unchanged. Remove one of the two';
  return key ? { key, reason } : undefined;
}

/** The recorder's settings for one channel. */
export function recordChannelFields(baseDir: string) {
  return {
    source: sourceSchema(baseDir).optional().describe("What to record. Without it the channel is read-only."),
    format: z.enum(["mp3", "wav", "copy"]).default("mp3").describe(
      "`mp3`, `wav` for 16-bit linear PCM, or `copy` to store an MP3 or MP2 stream as it arrives. Use `copy` for such a stream.",
    ),
    bitrate: z.literal(BITRATES).default(128).describe("The MP3 bitrate in kbit/s, 32 to 320."),
    sample_rate: z.literal([32000, 44100, 48000]).default(48000).describe("The sample rate in Hz."),
    take: z.enum(["both", "left", "right"]).default("both")
      .describe("Which side of the source to record. One side alone goes to both sides of a stereo file."),
    mode: z.enum(["stereo", "mono"]).default("stereo")
      .describe("`stereo`, or `mono` for the average of the sides that `take` selects."),
    gain_db: z.number().min(-60).max(40).default(0).describe("Digital gain in dB, applied before encoding."),
    buffer: duration(1000, 600_000).prefault("30s")
      .describe("How much audio is kept in memory while no folder can be written."),
    source_timeout: duration(1000, 600_000).prefault("10s")
      .describe("How long a source may send nothing before it counts as lost and is opened again."),
  };
}
