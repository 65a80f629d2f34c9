// A link is the checksum of the latest list at some moment. Kept elsewhere, it can verify all entries up to then.
import { AircheckError } from "../../base/errors.ts";
import type { IsoDate } from "../../time/broadcast_day.ts";
import { sha256Of } from "./format.ts";
import { listDates, readList } from "./lists.ts";
import type { Store } from "../stores/store.ts";

/** A point in the chain of lists. */
export interface ChainLink {
  readonly date: IsoDate;
  readonly byteLength: number;
  readonly sha256: string;
}

/** The latest link of a store, written `DATE:BYTES:SHA256`. Undefined if it has no list. */
export async function latestLink(store: Store): Promise<string | undefined> {
  const date = (await listDates(store)).at(-1);
  if (!date) return undefined;
  const list = await readList(store, date);
  return `${date}:${list.length}:${sha256Of(list)}`;
}

/** Reads what `latestLink` wrote. */
export function parseLink(text: string): ChainLink {
  const [, date, bytes, sha256] = /^(\d{4}-\d\d-\d\d):(\d+):([\da-f]{64})$/.exec(text.trim().toLowerCase()) ??
    [];
  if (date) return { date, byteLength: +bytes, sha256 };
  throw new AircheckError(
    "invalid",
    `"${text}" is not a link, which is DATE:BYTES:SHA256 as verify prints it`,
  );
}
