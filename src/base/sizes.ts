const PREFIXES = "kMGTP";

/** A number of bytes for people: `1.38 GB`. */
export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(PREFIXES.length, Math.floor(Math.log10(Math.max(1, rounded)) / 3));
  return `${Number((rounded / 1000 ** power).toPrecision(3))} ${PREFIXES[power - 1] ?? ""}B`;
}
