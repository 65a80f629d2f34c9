import { runLoop } from "../../async/loop.ts";
import type { AlarmSink } from "../../base/alarm_sink.ts";
import { messageOf } from "../../base/errors.ts";
import { log } from "../../base/log.ts";
import { say } from "../../base/words/phrase.ts";
import { formatDuration } from "../../time/format.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS, type Span, totalMs } from "../../time/span.ts";
import type { Donor } from "../donor.ts";
import { fillGaps, type FillReport } from "../fill/fill_gaps.ts";
import { replaceDeadAir } from "../fill/replace_dead_air.ts";
import { BackOff } from "../../async/back_off.ts";
import { audioEndMs, findMissing, lockGaps, presentMs, type Target } from "../target.ts";
import { copyGap, isUnderWay } from "./copy_gap.ts";
import { GrowingCopy } from "./growing_copy.ts";
import { readJournals } from "./journal.ts";
import type { Upstream } from "./upstream.ts";

const TICK_MS = SECOND_MS / 4;
/** Gaps this recent are looked for often, since an upstream heals them soon after its outage. */
const RECENT_MS = HOUR_MS;
/** Looking for dead air reads each recording's levels, so the daily pass does not do it for all time. */
const DEAD_AIR_WITHIN_MS = 2 * DAY_MS;
const RECENT_EVERY_MS = MINUTE_MS / 2;

/** The copies in the channel's folders that are not finished, earliest first. One that is filling a gap now is left out. */
export async function unfinishedCopies(target: Target, { tidy = false } = {}): Promise<GrowingCopy[]> {
  const copies = await Promise.all(
    target.folders.map(async (store) =>
      (await readJournals(store, tidy)).filter((journal) => !isUnderWay(target, journal))
        .map((journal) => new GrowingCopy(target, store, journal))
    ),
  );
  return copies.flat().sort((a, b) => a.journal.startMs - b.journal.startMs);
}

async function resume(copy: GrowingCopy, donors: readonly Donor[], signal: AbortSignal): Promise<void> {
  const donor = donors.find(({ location }) => location === copy.journal.location);
  try {
    const original = donor && await copy.original(donor);
    if (original && await donor.isIntact(original, signal)) await copy.complete(original, signal);
  } catch (error) {
    signal.throwIfAborted();
    log.warn(`Cannot resume ${copy.journal.name}, so the rest goes into a new file: ${messageOf(error)}`);
  }
  await copy.trySeal();
}

/** Fills the gaps in `within` that an upstream may have, and covers copied dead air. */
async function copyGaps(
  target: Target,
  donors: readonly Donor[],
  within: Span,
  signal: AbortSignal,
): Promise<FillReport> {
  using _lock = await lockGaps(target, signal);
  for (const copy of await unfinishedCopies(target)) {
    if (!copy.journal.isLive) await resume(copy, donors, signal);
  }
  const firsts = await Promise.all(donors.map(async ({ catalog }) => (await catalog.files()).at(0)?.namedMs));
  const span = {
    fromMs: Math.max(within.fromMs, Math.min(...firsts.map((ms) => ms ?? Infinity))),
    toMs: within.toMs,
  };
  const gaps = await findMissing(target, span, signal);
  const report = await fillGaps(target, gaps, donors, (...each) => copyGap(target, ...each, signal), signal);
  const lately = { ...span, fromMs: Math.max(span.fromMs, span.toMs - DEAD_AIR_WITHIN_MS) };
  return { ...report, filled: [...report.filled, ...await replaceDeadAir(target, donors, lately, signal)] };
}

/** The part of a mirror that works behind the live edge: over everything at the start and daily, else over what is recent. */
export class CatchUp {
  /** Why the last pass failed, if it did. */
  failure: string | undefined;
  readonly #target: Target;
  readonly #upstreams: readonly Upstream[];
  readonly #alarms: AlarmSink;
  /** For each upstream, the time up to which it has been asked for all that we lack. */
  readonly #askedToMs = new Map<Upstream, number>();
  /** Why a gap remains although an upstream has a file for it. Only a pass over all time can clear this. */
  #damage: string | undefined;
  #dueMs = 0;
  #leftToMs = -Infinity;

  constructor(target: Target, upstreams: readonly Upstream[], alarms: AlarmSink) {
    this.#target = target;
    this.#upstreams = upstreams;
    this.#alarms = alarms;
  }

  /** Signals that there may be a new gap, and gives the time up to which the live copy has skipped audio. */
  wake(leftToMs: number): void {
    this.#leftToMs = leftToMs;
    this.#dueMs = 0;
  }

  /** Runs until `stopping` aborts. It never throws. */
  async run(stopping: AbortSignal): Promise<void> {
    const { id, clock } = this.#target;
    const retry = new BackOff(clock);
    let dayEndsMs = 0;
    let asked: Upstream[] = [];
    await runLoop(
      { what: `catch up on ${id}`, clock, everyMs: TICK_MS, deadlineMs: DAY_MS },
      stopping,
      async (signal) => {
        if (this.#upstreams.some((upstream) => upstream.isAwaited)) return;
        const nowMs = clock.monotonicMs();
        const answering = this.#upstreams.filter((upstream) => upstream.newest && !upstream.failure);
        const isOneBack = answering.some((upstream) => !asked.includes(upstream));
        asked = answering;
        if (!isOneBack && (retry.isPausing || (nowMs < this.#dueMs && !retry.isDue))) return;
        this.#dueMs = nowMs + RECENT_EVERY_MS;
        if (nowMs >= dayEndsMs) {
          dayEndsMs = nowMs + DAY_MS;
          this.#askedToMs.clear();
        }
        const failure = await this.#pass(answering, signal).catch(messageOf);
        retry.record(!failure);
        // One damaged file must not slow the filling of other gaps, as a failure does.
        if (this.#damage) dayEndsMs = Math.min(dayEndsMs, nowMs + RECENT_MS);
        this.failure = failure ?? this.#damage;
      },
    );
  }

  async #pass(upstreams: readonly Upstream[], signal: AbortSignal): Promise<string | undefined> {
    const target = this.#target;
    // The live copy handles everything after this time. Until it has started, no gap has an end.
    const endMs = Math.max(this.#leftToMs, await audioEndMs(target));
    const toMs = Math.min(presentMs(target), endMs);
    const fromMs = Math.min(...upstreams.map((each) => this.#askedToMs.get(each) ?? -Infinity)) - RECENT_MS;
    const { filled, failures, damage } = await copyGaps(target, upstreams.map(({ donor }) => donor), {
      fromMs,
      toMs: endMs,
    }, signal);
    if (damage.length > 0 || fromMs === -Infinity) this.#damage = damage.at(0);
    if (filled.length > 0) {
      const duration = formatDuration(totalMs(filled));
      this.#alarms.note(
        "mirror-caught-up",
        target.id,
        `Caught up on ${duration}`,
        say("mirror-caught-up", { duration }),
      );
    }
    if (failures.length === 0) { for (const upstream of upstreams) this.#askedToMs.set(upstream, toMs); }
    return failures.at(0);
  }
}
