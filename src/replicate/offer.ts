import { isDeepStrictEqual } from "node:util";
import type { Catalog } from "../archive/catalog.ts";
import { portableNames } from "../archive/names/portable_name.ts";
import type { RecordingFile } from "../archive/recording.ts";
import type { PeerListing } from "../archive/stores/peer_protocol.ts";
import { redact } from "../base/log.ts";

/** A channel's recordings as one flat folder, in which each name gives its time with no pattern. */
export interface Offer {
  readonly timeZone: string;
  readonly files: ReadonlyMap<string, RecordingFile>;
  /** What the list may lack, since a store of our own cannot be read. */
  readonly outages: PeerListing["outages"];
  /** When a file was last added or removed. The value never repeats, so a peer lists again only when it must. */
  readonly changedMs: number;
}

const offers = new WeakMap<Catalog, { offer: Offer; listed: readonly RecordingFile[] }>();

/** What a catalog offers to peers. A file keeps its name for as long as it is there. */
export async function offerOf(catalog: Catalog, timeZone: string): Promise<Offer> {
  const listed = await catalog.files();
  const known = offers.get(catalog);
  const finite = (timeMs: number): number =>
    Math.max(0, Math.min(Number.MAX_SAFE_INTEGER, timeMs - catalog.offsetMs));
  const lacking = catalog.outages()
    .map(({ fromMs, toMs, reason }) => ({
      from_ms: finite(fromMs),
      to_ms: finite(toMs),
      reason: redact(reason),
    }));
  const outages = lacking.length > 0 ? lacking : undefined;
  if (known?.listed === listed && isDeepStrictEqual(known.offer.outages, outages)) return known.offer;
  const newcomers = new Set(listed);
  const files = new Map([...known?.offer.files ?? []].filter(([, file]) => newcomers.delete(file)));
  for (const file of newcomers) {
    const names = portableNames(file.path, file.namedMs - catalog.offsetMs, timeZone);
    files.set(names.find((name) => !files.has(name))!, file);
  }
  const offer = {
    timeZone,
    files,
    outages,
    changedMs: Math.max(Date.now(), (known?.offer.changedMs ?? 0) + 1),
  };
  offers.set(catalog, { offer, listed });
  return offer;
}
