import type { ALARM_WORDS } from "./alarms.ts";
import type { NOTE_WORDS } from "./notes.ts";
import type { Pair, Phrase, SlotsOf } from "./template.ts";

type Catalogue = typeof ALARM_WORDS & typeof NOTE_WORDS;
type English<Entry> = Extract<Entry[keyof Entry], Pair>[0];

export type { Phrase };

/** A phrase of the catalogue, with a value for each slot. `channel` is an id, for a subject that is not one itself. */
export function say<Key extends keyof Catalogue>(
  key: Key,
  values: Record<SlotsOf<English<Catalogue[Key]>>, string | number> & { channel?: string },
): Phrase {
  return { key, values };
}
