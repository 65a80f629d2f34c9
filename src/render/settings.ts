import * as z from "zod";

/** The options that change audio, under the names they have in settings, in a URL and on the command line. */
export const PROCESSING_OPTIONS = {
  gain: {
    min: -60,
    max: 40,
    unit: "dB",
    help: "Raises or lowers the level; audio above full scale is clipped",
  },
  maximize: {
    min: 0,
    max: 40,
    unit: "dB",
    help: "Raises the level by up to this amount, with a limiter so that nothing clips",
  },
  attack: {
    min: 0,
    max: 1000,
    unit: "ms",
    help: "How long before a peak the limiter starts to act (default 5)",
  },
  release: {
    min: 0,
    max: 5000,
    unit: "ms",
    help: "How long the limiter takes to recover after a peak (default 300)",
  },
  loudness: { min: -50, max: -5, unit: "LUFS", help: "Normalises to this integrated loudness, by EBU R128" },
  speed: { min: 0.5, max: 3, unit: "times", help: "Plays faster or slower, with the pitch kept" },
  rate: { min: 8000, max: 192_000, unit: "Hz", help: "Resamples to this rate" },
} as const;

/** The name of one of those options. */
export type OptionName = keyof typeof PROCESSING_OPTIONS;

/** Values for any of those options. */
export type OptionValues = Readonly<Partial<Record<OptionName, number>>>;

/** The options as settings, all of them optional. */
export function processingFields(): Record<OptionName, z.ZodOptional<z.ZodNumber>> {
  const entries = Object.entries(PROCESSING_OPTIONS).map(([name, { min, max, unit, help }]) => [
    name,
    (name === "rate" ? z.int() : z.number()).min(min).max(max).optional()
      .describe(`${help}. From ${min} to ${max} ${unit}.`),
  ]);
  return Object.fromEntries(entries);
}

/** The settings for decoded audio. */
export function renderFields(_baseDir: string) {
  const defaults = (what: string) =>
    z.strictObject(processingFields()).prefault({}).describe(`Default options for ${what}.`);
  return {
    render_jobs: z.int().min(1).max(1000).default(16)
      .describe("How many requests that need decoding are served at once. Further requests get 503."),
    output: z.strictObject({
      wav: defaults("clips asked for as WAV, by URL or with `cut`"),
      disc: defaults("the tracks of discs"),
      programme: defaults("programme files"),
    }).prefault({}),
  };
}
