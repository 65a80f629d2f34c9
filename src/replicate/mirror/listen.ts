import { endsInSound, findDeadAir } from "../../analysis/levels/find_dead_air.ts";
import { runLoop } from "../../async/loop.ts";
import { MINUTE_MS, SECOND_MS } from "../../time/span.ts";
import type { Channel } from "../../timeline/channel.ts";
import { lastRecording } from "../../timeline/coverage.ts";
import { asChannel } from "../fill/choose_audio.ts";
import { presentMs, type Target } from "../target.ts";
import type { Upstream } from "./upstream.ts";

const LISTEN_EVERY_MS = 3 * SECOND_MS;

/** Whether a channel's newest audio is dead air. Once it is, it stays so until there is more sound than a click. */
async function endsSilent(target: Target, channel: Channel, wasSilent: boolean): Promise<boolean> {
  const { deadAir } = target;
  const toMs = (await lastRecording(channel.catalog, presentMs(target) + MINUTE_MS))?.endMs;
  if (toMs === undefined) return false;
  if (!wasSilent) return (await findDeadAir(channel, { fromMs: toMs - SECOND_MS, toMs }, deadAir)).length > 0;
  return !await endsInSound(channel, { fromMs: -Infinity, toMs }, deadAir);
}

/** Updates each upstream's `isSilent` from its audio. While the mirror's own copy has sound, no upstream is read. */
export async function listenToUpstreams(
  target: Target,
  upstreams: readonly Upstream[],
  active: () => Upstream | undefined,
  signal: AbortSignal,
): Promise<void> {
  if (upstreams.length < 2) return;
  const { id, clock } = target;
  const what = `listen to the upstreams of ${id}`;
  await runLoop({ what, clock, everyMs: LISTEN_EVERY_MS, deadlineMs: 10 * MINUTE_MS }, signal, async () => {
    const isDead = active()?.isSilent || await endsSilent(target, target, false);
    const heard = upstreams.filter((each) => each.isSilent ? each.isGrowing : isDead && !each.failure);
    const verdicts = await Promise.all(
      heard.map((each) => endsSilent(target, asChannel(target, each.donor), each.isSilent)),
    );
    // Update all upstreams together, or the mirror could switch to one that is about to be found silent too.
    for (const [index, each] of heard.entries()) each.isSilent = verdicts[index];
  });
}
