import type { ComparisonJson } from "../../routes/spots/mod.ts";
import { SECOND_MS } from "../../src/time/span.ts";
import type { PlayerHandle } from "../player/panel.ts";
import { api } from "../ui/api.ts";
import { messages } from "../ui/messages.ts";
import { poll } from "../ui/page.ts";
import { spanOf } from "./results.ts";

const t = messages({
  differs: [(title: string) => `Differs from ${title}`, (title: string) => `${title} と内容が不一致`],
});

const REFRESH_MS = 10 * SECOND_MS;

/** Keeps on the timeline the spans in which the channel on screen did not carry its `compare_with`. */
export function showDifferences(player: PlayerHandle): void {
  let following = new AbortController();
  player.watch(["channelId", "date"], ({ channelId, date }) => {
    following.abort();
    const own = following = new AbortController();
    player.setMarks("differences", []);
    poll(own.signal, REFRESH_MS, async () => {
      const path = `/api/channels/${channelId}/comparison`;
      const comparison = await api<ComparisonJson>(path, { query: { from: date }, signal: own.signal });
      const marks = comparison.differences.map((each) => ({
        ...spanOf(each),
        label: t.differs(player.channelTitle(each.with)),
        isHighlighted: true,
      }));
      if (marks.length > 0) player.setMarks("differences", marks);
      if (comparison.with === null) own.abort();
    });
  });
}
