import { countBefore } from "../../archive/catalog.ts";
import type { Recording } from "../../archive/recording.ts";
import type { Clock } from "../../time/clock.ts";
import { MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import { lastRecording } from "../../timeline/coverage.ts";
import type { Donor } from "../donor.ts";
import { WritingPace } from "./writing_pace.ts";

/** At the start, a preferred upstream has this long to answer before the next is taken. */
const FIRST_ANSWER_MS = 5 * SECOND_MS;

/** One recorder that a mirror watches. Its times are on the clock's monotonic scale. */
export class Upstream {
  readonly donor: Donor;
  /** Its recording that ends last, at the last look. */
  newest: Recording | undefined;
  /** The furthest that its audio has been seen to reach. */
  endMs = -Infinity;
  failure: string | undefined;
  hasAnswered = false;
  /** It was last heard to have dead air. */
  isSilent = false;
  readonly #pace = new WritingPace();
  readonly #clock: Clock;
  readonly #madeAtMs: number;
  #grewAtMs = -Infinity;
  #growingSinceMs = Infinity;

  constructor(donor: Donor, clock: Clock) {
    this.donor = donor;
    this.#clock = clock;
    this.#madeAtMs = clock.monotonicMs();
  }

  /** It has yet to answer for the first time, and is still waited for. */
  get isAwaited(): boolean {
    return !this.hasAnswered && this.#clock.monotonicMs() - this.#madeAtMs < FIRST_ANSWER_MS;
  }

  /** How long it may write nothing before it counts as stopped. */
  get stallMs(): number {
    return this.#pace.stallMs(this.newest);
  }

  /** How long ago the upstream was last seen to grow. This also rises while a check hangs. */
  get quietMs(): number {
    return this.failure ? Infinity : this.#clock.monotonicMs() - this.#grewAtMs;
  }

  get isGrowing(): boolean {
    return this.quietMs < this.stallMs;
  }

  /** How long it has grown without a stop. */
  get steadyMs(): number {
    return this.isGrowing ? this.#grewAtMs - this.#growingSinceMs : 0;
  }

  /** Asks how far it has got. It never throws. */
  async look(): Promise<void> {
    const { catalog } = this.donor;
    catalog.invalidate();
    const files = await catalog.files();
    const failure = await this.donor.failure();
    const presentMs = this.#clock.nowMs() + catalog.offsetMs;
    // Files dated further ahead were made under a wrong clock.
    const latestMs = presentMs + MINUTE_MS;
    const end = countBefore(files, latestMs);
    // Each file looked at costs a request, and the last by name is as a rule the one that grows.
    const [last] = await catalog.recordings(files.slice(Math.max(0, end - 1), end));
    const isSurelyLast = last?.endMs >= this.endMs && this.newest && files[end - 2]?.namedMs !== last.namedMs;
    const newest = isSurelyLast ? last : await lastRecording(catalog, latestMs);
    const wasGrowing = this.isGrowing;
    this.newest = newest;
    this.failure = failure;
    this.hasAnswered = true;
    if (!newest || newest.endMs <= this.endMs) return;
    if (this.endMs > -Infinity) this.#pace.noteStep(newest.endMs - this.endMs);
    // The first check has no earlier result to compare with, only the current time.
    if (this.endMs > -Infinity || presentMs - newest.endMs < this.stallMs) {
      this.#grewAtMs = this.#clock.monotonicMs();
      if (!wasGrowing) this.#growingSinceMs = this.#grewAtMs;
    }
    this.endMs = newest.endMs;
  }
}

/**
 * A preferred upstream must grow for this long before the mirror returns to it. An unstable one would split the files.
 */
const RETURN_AFTER_MS = 3 * SECOND_MS;

/** The upstream to follow: the first that grows with sound, or else the first that grows, or else the furthest on. */
export function chooseUpstream(all: readonly Upstream[], active?: Upstream): Upstream | undefined {
  const awaited = all.findIndex((each) => each.isAwaited);
  const upstreams = awaited < 0 ? all : all.slice(0, awaited);
  const growing = upstreams.filter((each) =>
    each.isGrowing && (each === active || !active?.isGrowing || each.steadyMs >= RETURN_AFTER_MS)
  );
  return growing.find((each) => !each.isSilent) ?? growing.at(0) ?? upstreams.reduce(
    (best, each) => each.newest && each.endMs > (best?.endMs ?? -Infinity) + SECOND_MS ? each : best,
    active,
  );
}
