import { fieldsInName } from "../episode_name.ts";
import { oneLine } from "../text.ts";
import { addressOf } from "./address.ts";
import type { Site } from "./episodes.ts";
import type { Episode } from "./records.ts";

/** The page of one combination of the three fields. */
export interface Page {
  readonly address: string;
  /** As people wrote them, where the schedule knows signs that a file's name cannot hold. */
  readonly fields: readonly string[];
  /** Newest first, and never none. */
  readonly episodes: readonly Episode[];
}

/** Sorts episodes into pages, in the order of their fields. */
export function pagesOf({ merge, secret }: Site, episodes: readonly Episode[]): Page[] {
  const spelled = new Map(
    merge.programmes.map(({ fields }) => [addressOf(secret, fieldsInName(fields)), fields]),
  );
  const newestFirst = episodes.toSorted((a, b) => b.startMs - a.startMs || (a.name < b.name ? -1 : 1));
  return [...Map.groupBy(newestFirst, ({ fields }) => addressOf(secret, fields))]
    .map(([address, episodes]) => {
      const fields = spelled.get(address) ?? episodes[0].fields;
      return { address, fields: [0, 1, 2].map((index) => oneLine(fields[index] ?? "")), episodes };
    })
    .sort((a, b) => a.fields.join("\n").localeCompare(b.fields.join("\n"), "en"));
}
