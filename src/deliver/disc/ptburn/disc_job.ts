import type { DeliveryContext } from "../../context.ts";
import { dateAndTimes } from "../../cut.ts";
import { type Disc, type WorkOptions, writeFiles } from "../disc.ts";
import { openDisc } from "../open_disc.ts";
import { sectorsOf } from "../red_book.ts";
import { requirePtburn, submitJob } from "./hot_folder.ts";
import { BURN_LINES, type JobLine } from "./job_file.ts";
import { labelLines } from "./label.ts";

/** The lines that print a disc's label; none if it is only burnt. A label that cannot be printed is refused. */
export function labelOfDisc(context: DeliveryContext, disc: Disc): JobLine[] {
  const settings = requirePtburn(context.ptburn);
  const { action = settings.label ? "both" : "burn", numbers = settings.numbers } = disc;
  if (action === "burn") return [];
  // The fixed tracks are not printed, but the numbers must be those that a CD player shows.
  const firstNumber = disc.kind === "audio" && context.disc.first_track ? 2 : 1;
  const tracks = disc.cuts.map((cut, index) => {
    const [date, times] = dateAndTimes(cut, context.calendar, settings.seconds);
    return [
      `${numbers ? `${firstNumber + index}. ` : ""}${cut.title || date}`,
      cut.subtitle || times,
    ] as const;
  });
  return labelLines(settings, { titles: disc.titles, tracks });
}

/** Makes a disc's files in the hot folder and submits its job. */
export async function submitDisc(
  context: DeliveryContext,
  id: string,
  disc: Disc,
  options: WorkOptions,
): Promise<void> {
  const { signal } = options;
  const label = labelOfDisc(context, disc);
  const content = disc.action === "print" ? undefined : await openDisc(context, disc, signal);
  const pregap = `Pregap${sectorsOf(context.disc.pause)}`;
  await submitJob(requirePtburn(context.ptburn), {
    id,
    title: disc.titles[0] ?? "",
    copies: disc.copies,
    signal,
    async prepare(folder, asRobotSees) {
      if (!content) return label;
      await writeFiles(content.tracks, folder, options);
      const sources: JobLine[] = disc.kind === "data"
        ? [["Data", asRobotSees()]]
        : content.tracks.map(({ name }) => ["AudioFile", `${asRobotSees(name)}, ${pregap}`]);
      return [...sources, ...BURN_LINES, ...label];
    },
  });
}
