// Dead air may be copied before a donor with sound is available. A patch then plays over it; the silent copy stays.
import { findDeadAir } from "../../analysis/levels/find_dead_air.ts";
import { countBefore } from "../../archive/catalog.ts";
import { currentChecksums } from "../../archive/checksums/look_up.ts";
import { RECORD_MS } from "../../audio/levels.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { mergeSpans, overlapOf, type Span, subtractSpans, totalMs } from "../../time/span.ts";
import { findStretches, type Stretch } from "../../timeline/stretches.ts";
import type { Donor } from "../donor.ts";
import { MIN_GAP_MS, type Target } from "../target.ts";
import { asChannel, onFrameEdge, soundOf } from "./choose_audio.ts";
import { type Filled, writePatches } from "./write_patch.ts";

/** A stretch of a finished copy, and the file that it was copied from. */
interface Copied extends Stretch {
  readonly source: string;
}

/** What the channel itself recorded is evidence, and is never covered. */
async function copiedStretches(target: Target, span: Span): Promise<Copied[]> {
  const stretches = await findStretches(target.catalog, span);
  const copies: Copied[] = [];
  for (const folder of stretches.length > 0 ? target.folders : []) {
    const { files } = await currentChecksums(folder);
    for (const stretch of stretches) {
      const { store, path } = stretch.recording;
      const source = store.location === folder.location && files.get(path)?.source;
      if (source) copies.push({ ...stretch, source });
    }
  }
  return copies;
}

/** The dead air in a copy. Quiet at either end may continue dead air that is already covered, which its donor shows. */
async function deadAirIn(
  target: Target,
  donors: readonly Donor[],
  copy: Copied,
  signal?: AbortSignal,
): Promise<Span[]> {
  const { deadAir } = target;
  const dead = await findDeadAir(target, copy, deadAir, signal);
  const donor = donors.find(({ location }) => copy.source.startsWith(`${location}/`));
  const quiet: Span[] = [];
  for (const fromMs of [copy.fromMs, copy.toMs - RECORD_MS]) {
    const end = { fromMs, toMs: fromMs + RECORD_MS };
    quiet.push(...await findDeadAir(target, end, { ...deadAir, afterMs: 2 * RECORD_MS }));
  }
  if (donor && quiet.length > 0 && !await donor.failure()) {
    dead.push(...await findDeadAir(asChannel(target, donor), copy, deadAir, signal));
  }
  // Levels locate the edge of dead air only to the nearest level record.
  return mergeSpans(dead).map((each) => overlapOf(each, copy)).filter((each) => totalMs([each]) > RECORD_MS);
}

async function cover(
  target: Target,
  donors: readonly Donor[],
  { recording }: Stretch,
  dead: Span,
  signal?: AbortSignal,
): Promise<Filled[]> {
  const filled: Filled[] = [];
  // The later start wins, so a patch must not begin with the recording that it covers.
  const fromMs = Math.max(dead.fromMs, recording.startMs + RECORD_MS / 2);
  const wanted = { fromMs: onFrameEdge(recording, fromMs), toMs: onFrameEdge(recording, dead.toMs) };
  // A patch that is not heard, as when its time is in doubt, must not be written again at each pass.
  const files = await target.catalog.files();
  const later = await target.catalog.recordings(
    files.slice(countBefore(files, recording.namedMs), countBefore(files, dead.toMs)),
  );
  let left = subtractSpans(
    wanted,
    later.filter(({ startMs }) => startMs > recording.startMs).map((each) => ({
      fromMs: each.startMs,
      toMs: each.endMs,
    })),
  );
  for (const donor of donors) {
    if (await donor.failure()) continue;
    const covered: Span[] = [];
    for (const span of left) {
      for (const sound of await soundOf(target, donor, span, signal)) {
        for (const stretch of await findStretches(donor.catalog, sound)) {
          filled.push(
            ...await Array.fromAsync(
              writePatches(target, stretch.recording, overlapOf(stretch, sound), signal),
            ),
          );
        }
        covered.push(sound);
      }
    }
    left = left.flatMap((span) => subtractSpans(span, covered))
      .filter(({ fromMs, toMs }) => toMs - fromMs >= MIN_GAP_MS);
  }
  return filled;
}

/** Covers copied dead air in `span` with the sound of any donor that has some. A failure is only logged. */
export async function replaceDeadAir(
  target: Target,
  donors: readonly Donor[],
  span: Span,
  signal?: AbortSignal,
): Promise<Filled[]> {
  const filled: Filled[] = [];
  if (donors.length < 2) return filled;
  const copies = await copiedStretches(target, span);
  for (const donor of copies.length > 0 ? donors : []) donor.catalog.invalidate();
  for (const stretch of copies) {
    try {
      for (const dead of await deadAirIn(target, donors, stretch, signal)) {
        filled.push(...await cover(target, donors, stretch, dead, signal));
      }
    } catch (error) {
      signal?.throwIfAborted();
      log.warn(`Cannot replace the dead air in ${stretch.recording.path}: ${messageOf(error)}`);
    }
  }
  return filled;
}
