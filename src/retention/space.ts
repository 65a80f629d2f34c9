// Amounts of disk space, as people write them.
import * as z from "zod";
import { AircheckError } from "../base/errors.ts";
import type { Space } from "../files/disk_space.ts";
import { parsedBy } from "../schema/fields.ts";

const PREFIXES = "kMGTP";
const EXPECTED = 'must be a size such as "20GB" or "500MiB", or a share of the disk such as "10%"';

function parseSpace(text: string): Space {
  const match = /^(\d+(?:\.\d+)?) *(?:(%)|([kmgtp])(i?)b?)$/i.exec(text.normalize("NFKC").trim());
  if (!match) throw new AircheckError("invalid", `${EXPECTED}, not "${text}"`);
  const [, count, percent, prefix, binary] = match;
  if (!percent) {
    const power = PREFIXES.toLowerCase().indexOf(prefix.toLowerCase()) + 1;
    return { bytes: Math.round(Number(count) * (binary ? 1024 : 1000) ** power) };
  }
  if (Number(count) >= 100) throw new AircheckError("invalid", `must be below 100%, not "${text}"`);
  return { percent: Number(count) };
}

/** A setting such as `"20GB"` or `"10%"`. */
export function space(): z.ZodType<Space, string> {
  return z.string({ error: EXPECTED }).transform(parsedBy(parseSpace));
}
