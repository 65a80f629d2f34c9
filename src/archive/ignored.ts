import type { IgnoredFile } from "./recording.ts";

const EXAMPLES = 3;

/** One line for each reason, with a few of its files, or all of them. */
export function describeIgnored(ignored: readonly IgnoredFile[], isComplete: boolean): string[] {
  return [...Map.groupBy(ignored, ({ reason }) => reason)].map(([reason, files]) => {
    const shown = isComplete ? files : files.slice(0, EXAMPLES);
    const more = files.length > shown.length ? ` and ${files.length - shown.length} more` : "";
    return `${shown.map(({ path }) => path).join(", ")}${more}: ${reason}`;
  });
}
