import * as z from "zod";

/** What one channel does with its prints. */
export function spotChannelFields(_baseDir: string) {
  return {
    prints_ahead: z.boolean().default(false).describe(
      "Make the audio fingerprints for finding spots in the background, so that no search has to wait. They take 11 MB a day.",
    ),
    compare_with: z.string().optional().describe(
      "The id of a channel whose audio this channel should carry, up to a minute later. Different audio raises an alarm.",
    ),
  };
}

/** `compare_with` must name another channel. */
export function checkComparisons(
  channels: Record<string, { readonly compare_with?: string }>,
  context: z.RefinementCtx,
): void {
  for (const [id, { compare_with }] of Object.entries(channels)) {
    const others = Object.keys(channels).filter((other) => other !== id);
    if (compare_with === undefined || others.includes(compare_with)) continue;
    const message = `must be the id of another channel: ${others.join(", ") || "there is none"}`;
    context.addIssue({ code: "custom", path: [id, "compare_with"], message });
  }
}
