// Plays the entries on screen one after another, or saves them as one file.
import type { SkimJson } from "../../routes/asrun/skim.ts";
import type { Span } from "../../src/time/span.ts";
import type { PlayerHandle } from "../player/panel.ts";
import { api, request, withQuery } from "../ui/api.ts";
import { h, setText } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";

const t = messages({
  all: ["All these entries", "表示中のすべての項目"],
  play: ["Play all", "連続再生"],
  download: [
    (type: string) => `Download them all as one ${type} file`,
    (type: string) => `すべてを 1 つの ${type} ファイルでダウンロード`,
  ],
  save: [(type: string) => `All as ${type}`, (type: string) => `一括 ${type}`],
  leftOut: [
    (count: number) => `Left out, as not aired or not recorded: ${count}.`,
    (count: number) => `未放送または録音のない ${count} 件を除きました。`,
  ],
  gaps: [
    (seconds: number) => `${seconds} s of these entries were not recorded.`,
    (seconds: number) => `録音のない部分が ${seconds} 秒あります。`,
  ],
});

/** The player stops about this near to the end that it was given. */
const END_MS = 300;

/** Which entries are meant, as the API takes it. */
export type SkimQuery = Readonly<Record<string, string | undefined>>;

/** The buttons. `queryOf` says what is on screen. */
export function createSkimBar(player: PlayerHandle, queryOf: () => SkimQuery): HTMLElement {
  const place = h("small", { class: "grow", role: "status" });
  let run: { channelId: string; spans: readonly Span[]; at: number } | undefined;
  const pathOf = (name: string): string => `/api/channels/${player.state.channelId}/logs/${name}`;

  function playAt(next: typeof run): void {
    const span = next?.spans[next.at];
    // The player tells of its own stop and start, which are no news.
    run = undefined;
    setText(place, span ? `${next.at + 1} / ${next.spans.length}` : "");
    if (!span) return;
    player.play(span.fromMs, { toMs: span.toMs });
    run = next;
  }

  player.watch(["isPlaying", "playheadMs", "channelId"], () =>
    // The playhead is set a moment after the player says that it has stopped.
    run && queueMicrotask(() => {
      if (!run) return;
      const { isPlaying, playheadMs, channelId } = player.state;
      const { fromMs, toMs } = run.spans[run.at];
      const isElsewhere = channelId !== run.channelId || playheadMs < fromMs - END_MS ||
        playheadMs > toMs + 3 * END_MS;
      if (isElsewhere) playAt(undefined);
      else if (!isPlaying) playAt(playheadMs >= toMs - END_MS ? { ...run, at: run.at + 1 } : undefined);
    }));

  async function play(): Promise<void> {
    const { channelId } = player.state;
    const { spans, left_out } = await api<SkimJson>(pathOf("spans"), { query: queryOf() });
    if (left_out > 0) toast(t.leftOut(left_out), "warn");
    if (channelId !== player.state.channelId) return;
    playAt({
      channelId,
      spans: spans.map(({ from, to }) => ({ fromMs: Date.parse(from), toMs: Date.parse(to) })),
      at: 0,
    });
  }

  async function download(type: string): Promise<void> {
    const href = withQuery(pathOf(`audio.${type}`), {
      ...queryOf(),
      ...player.levelOptions(),
      download: "1",
    });
    // A download that is refused says little of why, and HEAD leaves the reason out.
    const { headers, body } = await request(href, { method: "HEAD" }).catch(() => request(href));
    await body?.cancel();
    h("a", { href, download: "" }).click();
    const [leftOut, missing] = ["Entries-Left-Out", "Gap-Seconds"].map((name) =>
      Math.round(Number(headers.get(`Aircheck-${name}`)))
    );
    if (leftOut > 0) toast(t.leftOut(leftOut), "warn");
    if (missing > 0) toast(t.gaps(missing), "warn");
  }

  const saveButton = (type: string): HTMLElement =>
    h("button", {
      type: "button",
      class: "small",
      title: t.download(type),
      onclick: () => download(type.toLowerCase()).catch(showError),
    }, t.save(type));
  return h("div", { class: "row log-actions", role: "group", "aria-label": t.all }, [
    h(
      "button",
      { type: "button", class: "small", onclick: () => play().catch(showError) },
      icon("play"),
      t.play,
    ),
    place,
    player.canExport && h("div", { class: "group" }, saveButton("MP3"), saveButton("WAV")),
  ]);
}
