import { formatLocal } from "../../src/time/format.ts";
import type { Span } from "../../src/time/span.ts";
import { ApiError, request, withQuery } from "../ui/api.ts";
import { h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { toast } from "../ui/toast.ts";
import type { Player } from "./player.ts";
import { preferences } from "./preferences.ts";
import { titleOf } from "./range.ts";

const t = messages({
  nothing: ["Nothing is recorded in that range.", "この範囲の録音はありません。"],
  damaged: [
    (seconds: number) => `${seconds} s of this range are damaged, and are silent.`,
    (seconds: number) => `この範囲のうち ${seconds} 秒は破損しており、無音になります。`,
  ],
  doubtful: [
    (seconds: number) => `${seconds} s of this range may have aired at another time.`,
    (seconds: number) => `この範囲のうち ${seconds} 秒は時刻が不確かです。`,
  ],
  gaps: [
    (seconds: number) => `${seconds} s of this range were not recorded.`,
    (seconds: number) => `この範囲には録音のない部分が ${seconds} 秒あります。`,
  ],
});

/** The path and query of a span of the channel on screen, with the level options. */
export function clipPath({ state, calendar }: Player, span: Span, extension: string, title?: string): string {
  const [from, to] = [span.fromMs, span.toMs].map((timeMs) => formatLocal(timeMs, calendar.timeZone));
  // A log's row may be longer than a URL can be, and the server keeps no more than this.
  const short = title?.slice(0, 200).toWellFormed() || undefined;
  return withQuery(`/${state.channelId}/${from}.${extension}`, {
    to,
    ...preferences.levelOptions,
    title: short,
  });
}

/** Has the browser save a span. It asks first, since a download that is refused says little of why. */
export async function download(
  player: Player,
  span: Span,
  extension: "mp3" | "wav",
  candidate?: number,
): Promise<void> {
  const title = candidate ? undefined : titleOf(player.state, span);
  const href = `${clipPath(player, span, extension, title)}&download${
    candidate ? `&candidate=${candidate}` : ""
  }`;
  const { headers, body } = await request(href, { method: "HEAD" })
    // The reason is in the body, which HEAD leaves out.
    .catch(() => request(href))
    .catch((error) =>
      Promise.reject(error instanceof ApiError && error.problem.nearest ? new Error(t.nothing) : error)
    );
  await body?.cancel();
  h("a", { href, download: "" }).click();
  const [gaps, damaged, doubtful] = ["Gap", "Damaged", "Doubtful"]
    .map((name) => Number(headers.get(`Aircheck-${name}-Seconds`)));
  for (
    const [seconds, words] of [[gaps - damaged, t.gaps], [damaged, t.damaged], [
      doubtful,
      t.doubtful,
    ]] as const
  ) {
    if (seconds >= 0.05) toast(words(Math.round(seconds * 10) / 10), "warn");
  }
}
