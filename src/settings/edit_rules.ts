// What a browser may ask of a channel. It names no command and no path: a folder is an allowed root and the channel's id.
import * as z from "zod";
import { path } from "../schema/fields.ts";

/** The `[console]` table. */
export function consoleFields(baseDir: string) {
  return {
    console: z.strictObject({
      roots: z.array(path(baseDir)).default([]).describe(
        "Folders in which the console may make a folder for each channel. With none, it cannot add or remove channels or set streams.",
      ),
    }).prefault({}),
  };
}

/** ffmpeg takes many more, and some of those read files, pipes or devices. */
const SCHEMES = ["http", "https", "rtsp", "rtmp", "rtmps", "rtp", "srt", "udp"];

/** The text is checked as typed, since ffmpeg does not read a URL as a browser does: a space begins RTMP's options. */
function isStreamUrl(text: string): boolean {
  const scheme = /^([a-z]+):\/\/[^/\s\p{Cc}\\][^\s\p{Cc}\\]*$/u.exec(text)?.[1];
  return SCHEMES.includes(scheme ?? "") && URL.canParse(text);
}

const streamUrl = z.string().trim().max(2000).overwrite((text) =>
  text.replace(/^\w+/, (s) => s.toLowerCase())
)
  .refine(isStreamUrl, `must begin with ${SCHEMES.map((name) => `${name}://`).join(", ")} and have no space`);
const device = z.string().trim().min(1).max(300);
const input = z.int().min(1).max(256);

const source = z.strictObject({
  device: device.optional(),
  inputs: z.array(input).min(1).max(2).optional(),
  url: streamUrl.optional(),
  tone: z.literal(true).optional(),
}).refine(
  ({ device, url, tone }) => [device, url, tone].filter(Boolean).length === 1,
  "must have one of device, url, tone",
);

/** A change to a channel. What is left out stays. */
export const channelChange = z.strictObject({
  title: z.string().trim().max(200).optional(),
  source: source.optional(),
  /** One of `console.roots`. */
  root: z.string().optional(),
  /** The folder may already hold files. */
  reuse_folder: z.boolean().optional(),
  format: z.string().optional(),
  bitrate: z.int().optional(),
  keep_days: z.int().optional(),
});

/** A channel to add. */
export const newChannel = channelChange.extend({
  id: z.string().regex(/^[A-Za-z0-9][\w-]{0,39}$/, "must be up to 40 letters, digits, - and _"),
  source,
});

/** A stream to hear, or a sound card and how many of its inputs to meter. */
export const previewRequest = z.strictObject({
  url: streamUrl.optional(),
  device: device.optional(),
  input_count: input.default(2),
}).refine(({ url, device }) => !url !== !device, "must have one of device, url");

/** See `channelChange`. */
export type ChannelChange = z.output<typeof channelChange>;
/** See `newChannel`. */
export type NewChannel = z.output<typeof newChannel>;
