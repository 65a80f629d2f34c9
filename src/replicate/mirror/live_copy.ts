import { isDecoded } from "../../archive/decoded/layout.ts";
import type { Recording } from "../../archive/recording.ts";
import { oneAtATime } from "../../async/one_at_a_time.ts";
import { messageOf } from "../../base/errors.ts";
import { MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { Donor } from "../donor.ts";
import { betterElsewhere, chooserFor } from "../fill/choose_audio.ts";
import { cutPatch, piecesWithin, spanOfPiece } from "../fill/patch.ts";
import { audioEndMs, MIN_GAP_MS, presentMs, type Target, wantedParts } from "../target.ts";
import { copyGap, fitsWhole } from "./copy_gap.ts";
import { GrowingCopy } from "./growing_copy.ts";
import type { Upstream } from "./upstream.ts";

const STEP_MS = 100;
const RETRY_MS = SECOND_MS;
/** A gap up to this long is filled before the audio after it, so that live listeners hear no hole. */
const FILL_FIRST_MS = MINUTE_MS;
/** A file whose audio ends longer ago than this, and that does not change, is finished. */
const FINISHED_AFTER_MS = MINUTE_MS;

/** The end of a mirror that keeps up with the present, one upstream file at a time. */
export class LiveCopy {
  /** Why the last step failed, if it did. */
  failure: string | undefined;
  /** How far the upstream's audio reached when it was last copied. */
  endMs: number | undefined;
  readonly #target: Target;
  readonly #donors: readonly Donor[];
  readonly #onNewFile: (leftToMs: number) => void;
  /** The end of the last file that was skipped. Catching up chooses an upstream for that file's time. */
  #leftToMs = -Infinity;
  #copy: GrowingCopy | undefined;
  readonly #sealing = oneAtATime();

  /** `unfinished` is the copy that was growing when the mirror last stopped. */
  constructor(
    target: Target,
    donors: readonly Donor[],
    unfinished: GrowingCopy | undefined,
    onNewFile: (leftToMs: number) => void,
  ) {
    this.#donors = donors;
    this.#target = target;
    this.#copy = unfinished;
    this.#onNewFile = onNewFile;
  }

  /** Settles when the copies that are over have their checksums. The growing one is left to be resumed. */
  get sealed(): Promise<void> {
    return this.#sealing(() => {});
  }

  /** Copies from one upstream until `signal` aborts, going on from wherever our audio ends. It never throws. */
  async follow(upstream: Upstream, signal: AbortSignal): Promise<void> {
    const { clock } = this.#target;
    if (this.#copy?.journal.location !== upstream.donor.location) this.#seal();
    let seen: { recording: Recording; atMs: number } | undefined;
    while (!signal.aborted) {
      const { newest } = upstream;
      try {
        if (this.failure && await this.#copy?.hasBetterPlace()) this.#seal();
        if (newest && newest !== seen?.recording) {
          if (!seen || this.failure) await this.#sealIfDamaged(upstream.donor, signal);
          await this.#advance(upstream, newest, signal);
          seen = { recording: newest, atMs: clock.monotonicMs() };
          this.endMs = newest.endMs;
        } else if (seen && newest && clock.monotonicMs() - seen.atMs > upstream.stallMs) {
          if (presentMs(this.#target) - newest.endMs > FINISHED_AFTER_MS) {
            await this.#finish(upstream, signal);
          }
        }
        this.failure = undefined;
      } catch (error) {
        if (!signal.aborted) {
          this.failure = `Cannot copy from ${upstream.donor.location}: ${messageOf(error)}`;
        }
      }
      await clock.sleep(this.failure ? RETRY_MS : STEP_MS, signal);
    }
  }

  async #advance(upstream: Upstream, newest: Recording, signal: AbortSignal): Promise<void> {
    if (this.#copy?.journal.path === newest.path) {
      if (await this.#copy.extend(newest, signal)) return;
      this.#seal();
    }
    const endMs = Math.max(this.#leftToMs, await audioEndMs(this.#target));
    // The upstream has lost its newest file, or a look at that has failed.
    if (newest.endMs < endMs + MIN_GAP_MS) return;
    await this.#finish(upstream, signal);
    this.#copy = await this.#start(upstream, newest, signal);
    await this.#copy?.extend(newest, signal);
    this.#target.catalog.invalidate();
    this.#onNewFile(this.#leftToMs);
  }

  async #start(
    { donor }: Upstream,
    newest: Recording,
    signal: AbortSignal,
  ): Promise<GrowingCopy | undefined> {
    const target = this.#target;
    const fromMs = Math.max(this.#leftToMs, await audioEndMs(target), newest.startMs - FILL_FIRST_MS);
    const wanted = await wantedParts(target, [{ fromMs, toMs: newest.endMs }]);
    const gap = wanted.at(-1);
    if (!gap || newest.endMs - gap.toMs >= MIN_GAP_MS) return undefined;
    const others = this.#donors.filter((each) => each !== donor);
    const isFinished = presentMs(target) - newest.endMs > FINISHED_AFTER_MS;
    // A file that ffmpeg decodes cannot be copied as it grows. Catching up takes its audio.
    const isPassedOver = isDecoded(newest.layout) || !await donor.isIntact(newest, signal) ||
      isFinished && (await betterElsewhere(target, donor, others, gap, signal)).length > 0;
    if (isPassedOver) return void (this.#leftToMs = newest.endMs);
    const isWhole = fitsWhole(newest, gap);
    const piece = piecesWithin(newest, gap).findLast(({ run }) => run.kind === "pcm" || !run.isBlank);
    if (!piece) return undefined;
    const span = spanOfPiece(piece, gap);
    const before = { fromMs: gap.fromMs, toMs: isWhole ? newest.startMs : span.fromMs };
    // A longer gap is left to catching up, which keeps its files whole.
    if (fromMs > newest.startMs - FILL_FIRST_MS && before.toMs - before.fromMs >= MIN_GAP_MS) {
      await Array.fromAsync(
        copyGap(target, donor, before, chooserFor(target, donor, [], () => {}, signal), signal),
      );
    }
    return await GrowingCopy.start(
      target,
      newest,
      true,
      isWhole ? undefined : await cutPatch(target, piece, span),
    );
  }

  /**
   * Audio written while the mirror was away has been stored on the upstream's disk, and may have been damaged there.
   */
  async #sealIfDamaged(donor: Donor, signal: AbortSignal): Promise<void> {
    const original = await this.#copy?.original(donor);
    if (original && !await donor.isIntact(original, signal)) this.#seal();
  }

  async #finish({ donor }: Upstream, signal: AbortSignal): Promise<void> {
    const original = await this.#copy?.original(donor);
    if (original) await this.#copy?.complete(original, signal);
    this.#seal();
  }

  /** Hashing an hour of WAV takes seconds, which the next file must not wait for. */
  #seal(): void {
    const copy = this.#copy;
    this.#copy = undefined;
    if (copy) this.#sealing(() => copy.trySeal());
  }
}
