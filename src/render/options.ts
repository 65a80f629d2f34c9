import { AircheckError } from "../base/errors.ts";
import type { Processing } from "./processing.ts";
import { type OptionName, type OptionValues, PROCESSING_OPTIONS } from "./settings.ts";

/** The kinds of output that have defaults of their own. */
export type OutputKind = "wav" | "disc" | "programme";

const MEMBERS: Record<OptionName, keyof Processing> = {
  gain: "gainDb",
  maximize: "maximizeDb",
  attack: "attackMs",
  release: "releaseMs",
  loudness: "loudnessLufs",
  speed: "speed",
  rate: "sampleRate",
};

const NAMES = Object.keys(MEMBERS) as OptionName[];

/** Undefined for `off`. */
function parseOption(name: OptionName, text: string): number | undefined {
  const { min, max, unit } = PROCESSING_OPTIONS[name];
  // A query string turns a plus sign into a space, and a word processor a hyphen into a minus sign.
  const tidied = text.normalize("NFKC").replace("−", "-").trim().toLowerCase();
  if (tidied === "off") return undefined;
  const digits = new RegExp(`^([-+]?(?:\\d+\\.?\\d*|\\.\\d+)) ?(?:${unit === "times" ? "x" : unit})?$`, "i")
    .exec(tidied)?.[1];
  const value = Number(digits);
  if (value >= min && value <= max && (name !== "rate" || Number.isInteger(value))) return value;
  const kind = name === "rate" ? "a whole number" : "a number";
  throw new AircheckError(
    "invalid",
    `${name} must be ${kind} from ${min} to ${max} ${unit}, or off, not "${text.slice(0, 40)}"`,
  );
}

/**
 * Reads `gain`, `maximize`, `attack`, `release`, `loudness`, `speed` and `rate` from a query or from flags. One given
 * as `off` is present and undefined, so that spreading the result over defaults takes that default away.
 */
export function parseProcessing(options: Readonly<Partial<Record<OptionName, string>>>): Processing {
  return Object.fromEntries(
    NAMES.filter((name) => options[name] !== undefined).map((
      name,
    ) => [MEMBERS[name], parseOption(name, options[name]!)]),
  );
}

/** What values from the settings ask for. */
export function toProcessing(values: OptionValues): Processing {
  return Object.fromEntries(
    NAMES.filter((name) => values[name] !== undefined).map((name) => [MEMBERS[name], values[name]]),
  );
}

/** What the settings ask for each kind of output. */
export function defaultProcessing(
  settings: { readonly output: Readonly<Record<OutputKind, OptionValues>> },
  kind: OutputKind,
): Processing {
  return toProcessing(settings.output[kind]);
}
