// A separator inside a field with no quotes, as in `Earth, Wind & Fire`, pushes the rest of its row aside.
import { verdictOf } from "./status_words.ts";
import { isClockShaped, plainText } from "./time_text.ts";

type Kind = "clock" | "number" | "status" | "text";

const MAX_SURPLUS = 10;

function kindOf(cell: string): Kind {
  const value = plainText(cell).trim();
  if (isClockShaped(value) || /^:\d+$/.test(value)) return "clock";
  if (/^\d[\d.,/-]*$/.test(value)) return "number";
  return verdictOf(value) ? "status" : "text";
}

/** The kind of each cell of a whole row: one of the narrowest that are common, since a split only adds cells. */
function usualKinds(sample: readonly (readonly string[])[]): Kind[] {
  const timed = sample.map((cells) => cells.map(kindOf))
    .filter((kinds) => kinds.length > 1 && (kinds.includes("clock") || kinds.includes("number")));
  const [usual = []] = [...Map.groupBy(timed, ({ length }) => length).values()]
    .filter(({ length }) => length >= timed.length / 5).sort((a, b) => a[0].length - b[0].length);
  return (usual[0] ?? []).map((_, at) =>
    [...Map.groupBy(usual, (kinds) => kinds[at])].sort((a, b) => b[1].length - a[1].length)[0][0]
  );
}

/** Gives a function that joins a row's surplus cells where that puts its times and numbers back in their columns. */
export function mendSplits(
  sample: readonly (readonly string[])[],
  separator: string,
): (cells: readonly string[]) => readonly string[] {
  const kinds = usualKinds(sample);
  const fit = (cells: readonly string[]): number =>
    kinds.filter((kind, at) => kind !== "text" && kind === kindOf(cells[at])).length;
  return (cells) => {
    const surplus = cells.length - kinds.length;
    if (surplus <= 0 || surplus > MAX_SURPLUS) return cells;
    let [best, bestFit] = [cells, fit(cells)];
    for (const [at, kind] of kinds.entries()) {
      if (kind !== "text") continue;
      const joined = cells.toSpliced(at, surplus + 1, cells.slice(at, at + surplus + 1).join(separator));
      // Of two fields of text, it is the one in which a space follows the separator.
      const joinedFit = fit(joined) + (best !== cells && /^ \S/.test(cells[at + 1]) ? 0.5 : 0);
      if (joinedFit > bestFit) [best, bestFit] = [joined, joinedFit];
    }
    return best;
  };
}
