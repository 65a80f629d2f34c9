import { AircheckError } from "../../base/errors.ts";

/** The parts of a time as they stand in a name. */
export type NameParts = Readonly<Record<string, string | undefined>>;

/** The months, as `%b` and `%B` begin them. */
export const MONTH_NAMES = [
  "jan",
  "feb",
  "mar",
  "apr",
  "may",
  "jun",
  "jul",
  "aug",
  "sep",
  "oct",
  "nov",
  "dec",
];

const DIRECTIVES: Record<string, [part: string | undefined, source: string]> = {
  Y: ["year", String.raw`\d{4}`],
  y: ["shortYear", String.raw`\d\d`],
  m: ["month", String.raw`\d\d?`],
  b: ["monthName", MONTH_NAMES.join("|")],
  B: ["monthName", `(?:${MONTH_NAMES.join("|")})[a-z]*`],
  d: ["day", String.raw`\d\d?`],
  e: ["day", String.raw` ?\d\d?`],
  j: ["dayOfYear", String.raw`\d{3}`],
  H: ["hour", String.raw`\d\d?`],
  I: ["hour", String.raw`\d\d?`],
  p: ["half", String.raw`[ap]\.?m\.?|午[前後]`],
  M: ["minute", String.raw`\d\d`],
  S: ["second", String.raw`\d\d`],
  f: ["fraction", String.raw`\d{1,9}`],
  s: ["epoch", String.raw`\d{9,10}`],
  z: ["offset", String.raw`Z|UTC|GMT|[-+]\d\d:?\d\d`],
  a: [undefined, "[a-z]{3}"],
  A: [undefined, "[a-z]+"],
  "%": [undefined, "%"],
};

/**
 * Turns a strftime pattern into an expression for the end of a path. `*` stands for any text in one name, and the
 * extension may be left out.
 */
export function compilePattern(pattern: string): RegExp {
  const parts = new Set<string>();
  const spelledOut = pattern.replaceAll("\\", "/").replace(/%./g, (code) => SHORTHANDS[code] ?? code);
  const source = spelledOut.replace(/%-?(.?)|\*+|[^%*]+/g, (text: string, code: string | undefined) => {
    if (code === undefined) return text.startsWith("*") ? "[^/]*?" : RegExp.escape(text);
    if (!Object.hasOwn(DIRECTIVES, code)) {
      const known = [...Object.keys(DIRECTIVES).map((code) => `%${code}`), ...Object.keys(SHORTHANDS)];
      throw new AircheckError("invalid", `has the unknown code %${code}. Known: ${known.join(" ")}`);
    }
    const [part, matcher] = DIRECTIVES[code];
    // A part may stand twice, in the folder and in the name.
    if (!part || parts.has(part)) return `(?:${matcher})`;
    parts.add(part);
    return `(?<${part}>${matcher})`;
  });
  const has = (...names: string[]): boolean => names.some((name) => parts.has(name));
  const hasDay = has("dayOfYear") || (has("month", "monthName") && has("day"));
  if (!has("epoch") && !(has("year", "shortYear") && hasDay)) {
    throw new AircheckError("invalid", "must give the year, month and day, as in %Y-%m-%d_%H%M");
  }
  if (spelledOut.includes("%I") && !has("half")) throw new AircheckError("invalid", "needs %p to go with %I");
  return new RegExp(String.raw`(?:^|/)${source}(?:\.\w+)?$`, "i");
}

const SHORTHANDS: Record<string, string> = { "%F": "%Y-%m-%d", "%T": "%H:%M:%S", "%R": "%H:%M" };
