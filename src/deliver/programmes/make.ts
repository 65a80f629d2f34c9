// Making one run: a file, a disc's folder, or a job for the drive or the robot.
import { join } from "node:path";
import { AircheckError } from "../../base/errors.ts";
import { openAnswer } from "../../playback/open_answer.ts";
import { readAnswer } from "../../playback/read_answer.ts";
import { removeIfExists, statIfExists, writeWhole } from "../../files/write_whole.ts";
import { log, redact } from "../../base/log.ts";
import { toProcessing } from "../../render/options.ts";
import type { Processing } from "../../render/processing.ts";
import { formatTimeOfDay } from "../../time/format.ts";
import { totalMs } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { findCoverage } from "../../timeline/coverage.ts";
import type { DeliveryContext } from "../context.ts";
import { type Cut, nameOfCut } from "../cut.ts";
import type { Disc } from "../disc/disc.ts";
import { openDisc } from "../disc/open_disc.ts";
import { queueDisc } from "../disc/queue.ts";
import { saveAsFolder } from "../disc/save.ts";
import { episodePath } from "../episode_name.ts";
import { submitDisc } from "../disc/ptburn/disc_job.ts";
import type { LedgerRow, Outcome } from "./ledger.ts";
import type { ProgrammeRun } from "./schedule.ts";

/** How much of a run is missing from the archive, and those of its cuts that have any audio. */
export async function survey(
  context: DeliveryContext,
  run: ProgrammeRun,
): Promise<{ gapMs: number; cuts: Cut[] }> {
  const found = await Promise.all(
    run.cuts.map((cut) => findCoverage(context.channel(cut.channelId).catalog, cut)),
  );
  return {
    gapMs: Math.round(totalMs(found.flatMap(({ gaps }) => gaps))),
    // A cut that cannot be read stays, so that the run fails and is tried again.
    cuts: run.cuts.filter((_, index) => found[index].spans.length + found[index].unreadable.length > 0),
  };
}

async function nothingRecorded({ id, catalog }: Channel): Promise<AircheckError> {
  const [lost] = await catalog.unreachable();
  const reason = lost ? `: ${redact(lost.store.location)} cannot be read` : "";
  return new AircheckError("not-found", `${id} has no audio of that time${reason}`);
}

function processingOf({ processing }: DeliveryContext, { programme }: ProgrammeRun): Processing {
  return { ...processing[programme.output === "file" ? "programme" : "disc"], ...toProcessing(programme) };
}

async function makeFile(
  context: DeliveryContext,
  run: ProgrammeRun,
  stem: string,
  signal?: AbortSignal,
): Promise<string> {
  const { programme: { fields: [name], format }, cuts: [cut] } = run;
  const channel = context.channel(cut.channelId);
  const title = cut.title
    ? nameOfCut(cut, context.calendar)
    : `${name} ${run.date} ${formatTimeOfDay(run.timeOfDayMs)}`;
  const answer = await openAnswer(channel, {
    fromMs: cut.fromMs,
    toMs: cut.toMs,
    container: format,
    processing: processingOf(context, run),
    tags: { title, album: name },
    signal,
  });
  const path = `${stem}.${answer.container}`;
  await writeWhole(path, readAnswer(channel, answer, { signal }), { overwrite: true, signal });
  return path;
}

async function makeDisc(
  context: DeliveryContext,
  { run, ticket }: LedgerRow,
  { cuts, stem, signal }: { cuts: readonly Cut[]; stem: string; signal?: AbortSignal },
): Promise<Omit<Outcome, "gapMs">> {
  const { fields, output, copies } = run.programme;
  const kind = output === "audio_disc" ? "audio" : "data";
  const disc: Disc = { kind, titles: fields, cuts, copies, processing: processingOf(context, run) };
  if (context.ptburn) {
    await submitDisc(context, ticket, disc, { signal });
    return { job: ticket };
  }
  const path = `${stem}.${kind}`;
  await saveAsFolder(await openDisc(context, disc, signal), path, { signal });
  if (kind === "data" || !context.disc.drive) return { path };
  queueDisc(context, ticket, "drive", disc);
  return { path, job: ticket };
}

/** Makes an entry's file or disc, in place of what an earlier making left. */
export async function makeRun(
  context: DeliveryContext,
  entry: LedgerRow,
  signal?: AbortSignal,
): Promise<Outcome> {
  const { run } = entry;
  // Taken first, so that a gap healed meanwhile still counts and is made good.
  const { gapMs, cuts } = await survey(context, run);
  const { path: earlier } = entry;
  if (earlier && gapMs > entry.gapMs && await statIfExists(earlier)) {
    log.warn(`${earlier} is kept: it has audio that the archive has since lost`);
    return { gapMs: entry.gapMs, path: earlier };
  }
  if (cuts.length === 0) throw await nothingRecorded(context.channel(run.cuts[0].channelId));
  const stem = join(context.merge.folder, ...episodePath(run.programme.fields, run.date, run.timeOfDayMs));
  if (run.programme.output !== "file") {
    return { gapMs, ...await makeDisc(context, entry, { cuts, stem, signal }) };
  }
  const path = await makeFile(context, run, stem, signal);
  if (earlier?.startsWith(`${stem}.`) && earlier !== path) await removeIfExists(earlier);
  return { gapMs, path };
}
