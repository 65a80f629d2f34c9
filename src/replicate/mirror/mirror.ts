import type { AlarmKind, AlarmSink } from "../../base/alarm_sink.ts";
import { messageOf } from "../../base/errors.ts";
import { say } from "../../base/words/phrase.ts";
import { lockFolder } from "../../record/folder_lock.ts";
import { SECOND_MS } from "../../time/span.ts";
import { abandon, type Donor } from "../donor.ts";
import { choosePlace, presentMs, type Target } from "../target.ts";
import { CatchUp, unfinishedCopies } from "./catch_up.ts";
import { listenToUpstreams } from "./listen.ts";
import { LiveCopy } from "./live_copy.ts";
import { chooseUpstream, Upstream } from "./upstream.ts";

/** How a mirror is doing. */
export interface MirrorStatus {
  readonly channel: string;
  /** The upstream that is being followed. */
  readonly active?: string;
  /** How far our audio is behind the clock. */
  readonly lagMs?: number;
  readonly upstreams: { readonly location: string; readonly isGrowing: boolean; readonly failure?: string }[];
}

const TICK_MS = 100;
const LOOK_EVERY_MS = 500;
const STANDBY_LOOK_EVERY_MS = 5 * SECOND_MS;
const ALARM_AFTER_MS = 10 * SECOND_MS;

/** Keeps one channel a copy of the first of its upstreams that works. */
export class Mirror {
  readonly #target: Target;
  readonly #upstreams: readonly Upstream[];
  readonly #alarms: AlarmSink;
  /** When each standing trouble began. */
  readonly #troubles = new Map<AlarmKind, number>();
  readonly #madeAtMs: number;
  #active: Upstream | undefined;
  #live: LiveCopy | undefined;

  constructor(target: Target, donors: readonly Donor[], alarms: AlarmSink) {
    this.#target = target;
    this.#upstreams = donors.map((donor) => new Upstream(donor, target.clock));
    this.#alarms = alarms;
    this.#madeAtMs = target.clock.monotonicMs();
  }

  status(): MirrorStatus {
    const endMs = this.#live?.endMs;
    return {
      channel: this.#target.id,
      active: this.#active?.donor.location,
      lagMs: endMs && Math.max(0, Math.round(presentMs(this.#target) - endMs)),
      upstreams: this.#upstreams.map((each) => ({
        location: each.donor.location,
        isGrowing: each.quietMs < each.stallMs + (this.#isStandby(each) ? STANDBY_LOOK_EVERY_MS : 0),
        failure: each.failure,
      })),
    };
  }

  /** Mirrors until `signal` aborts. It never throws. */
  async run(signal: AbortSignal): Promise<void> {
    const { id, clock } = this.#target;
    while (!signal.aborted) {
      try {
        using _lock = await lockFolder((await choosePlace(this.#target, 0)).store.folder);
        const unfinished = await unfinishedCopies(this.#target, { tidy: true });
        const copies = unfinished.filter((copy) => copy.journal.isLive);
        for (const earlier of copies.slice(0, -1)) await earlier.trySeal();
        this.#alarms.clear("write-error", id);
        const catchUp = new CatchUp(this.#target, this.#upstreams, this.#alarms);
        const donors = this.#upstreams.map(({ donor }) => donor);
        const live = this.#live = new LiveCopy(this.#target, donors, copies.at(-1), (ms) => catchUp.wake(ms));
        const watching = this.#upstreams.map((upstream) => this.#watch(upstream, signal));
        const listening = listenToUpstreams(this.#target, this.#upstreams, () => this.#active, signal);
        await Promise.all([this.#steer(live, catchUp, signal), catchUp.run(signal), listening, ...watching]);
        await live.sealed;
      } catch (error) {
        this.#alarms.raise(
          "write-error",
          id,
          `Cannot mirror: ${messageOf(error)}`,
          say("write-error.mirror", { cause: messageOf(error) }),
        );
        await clock.sleep(ALARM_AFTER_MS, signal);
      }
    }
  }

  /** This upstream is listed after one that works, so it is checked only now and then. */
  #isStandby(upstream: Upstream): boolean {
    const active = this.#active;
    return !!active && !active.isSilent && active.quietMs < active.stallMs * 0.7 &&
      this.#upstreams.indexOf(upstream) > this.#upstreams.indexOf(active);
  }

  async #watch(upstream: Upstream, signal: AbortSignal): Promise<void> {
    const { clock } = this.#target;
    for (let askedAtMs = -Infinity; !signal.aborted; await clock.sleep(TICK_MS, signal)) {
      const everyMs = this.#isStandby(upstream) ? STANDBY_LOOK_EVERY_MS : LOOK_EVERY_MS;
      if (clock.monotonicMs() - askedAtMs < everyMs) continue;
      askedAtMs = clock.monotonicMs();
      await upstream.look();
    }
  }

  async #steer(live: LiveCopy, catchUp: CatchUp, signal: AbortSignal): Promise<void> {
    const { id, clock } = this.#target;
    let following: { stop: AbortController; done: Promise<void> } | undefined;
    for (; !signal.aborted; await clock.sleep(TICK_MS, signal)) {
      const next = chooseUpstream(this.#upstreams, this.#active);
      if (next && next !== this.#active) {
        following?.stop.abort();
        if (following && this.#active) await abandon([this.#active.donor], following.done);
        if (following || next !== this.#upstreams[0]) {
          this.#alarms.note(
            "mirror-switched",
            id,
            `Now copying from ${next.donor.location}`,
            say("mirror-switched", { donor: next.donor.location }),
          );
        }
        const stop = new AbortController();
        this.#active = next;
        following = { stop, done: live.follow(next, stop.signal) };
      }
      if (!signal.aborted) this.#report(live.failure ?? catchUp.failure);
    }
    following?.stop.abort();
    await following?.done;
  }

  #report(copyFailure: string | undefined): void {
    const { id, clock } = this.#target;
    const unreachable = this.#upstreams.flatMap((each) => each.failure ?? []);
    const isLost = !this.#upstreams.some((each) => each.isGrowing);
    const lost = isLost && ["No upstream is recording", ...unreachable].join(". ");
    this.#raiseIfLasting("source-lost", id, lost);
    if (!isLost) this.#alarms.clear("source-lost", id);
    // A lost source names the upstreams that cannot be reached, so they need no alarm of their own.
    this.#raiseIfLasting("replication-failed", `${id} mirror`, !isLost && unreachable.at(0) || copyFailure);
    // An alarm from before a restart stays raised until its cause has had time to appear again.
    const hasTriedAll = clock.monotonicMs() - this.#madeAtMs >= ALARM_AFTER_MS &&
      this.#upstreams.every((each) => each.hasAnswered);
    if (hasTriedAll && unreachable.length === 0 && !copyFailure) {
      this.#alarms.clear("replication-failed", `${id} mirror`);
    }
  }

  #raiseIfLasting(
    kind: "source-lost" | "replication-failed",
    subject: string,
    trouble: string | false | undefined,
  ): void {
    if (!trouble) return void this.#troubles.delete(kind);
    const nowMs = this.#target.clock.monotonicMs();
    if (nowMs - this.#troubles.getOrInsert(kind, nowMs) >= ALARM_AFTER_MS) {
      this.#alarms.raise(
        kind,
        subject,
        trouble,
        say(`${kind}.mirror`, { channel: this.#target.id, cause: trouble }),
      );
    }
  }
}
