import type { ALARM_WORDS } from "./alarms.ts";
import type { NOTE_WORDS } from "./notes.ts";
import type { Pair, SlotsOf, Values } from "./template.ts";

type Catalogue = typeof ALARM_WORDS & typeof NOTE_WORDS;
type English<Entry> = Extract<Entry[keyof Entry], Pair>[0];

/** What an alarm or event says, in no language yet. A stored key may be one that this version does not know. */
export interface Phrase {
  readonly key: string;
  readonly values: Values;
}

/** A phrase of the catalogue, with a value for each slot. `channel` is an id, for a subject that is not one itself. */
export function say<Key extends keyof Catalogue>(
  key: Key,
  values: Record<SlotsOf<English<Catalogue[Key]>>, string | number> & { channel?: string },
): Phrase {
  return { key, values };
}
