// Links to what is on screen, copied with one click.
import { formatLocal } from "../../src/time/format.ts";
import { api, withQuery } from "../ui/api.ts";
import { copyText } from "../ui/clipboard.ts";
import { h } from "../ui/dom.ts";
import { icon, type IconName } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { showError, toast } from "../ui/toast.ts";
import { addressOf } from "./address.ts";
import { clipPath } from "./download.ts";
import type { Player } from "./player.ts";
import { rangeOf, requireRange, toTenth } from "./range.ts";

const t = messages({
  copy: ["Copy", "コピー"],
  link: ["Link", "リンク"],
  audio: ["Audio URL", "音声 URL"],
  embed: ["Embed code", "埋め込みコード"],
  copied: ["Copied.", "コピーしました。"],
  signed: [
    (time: string) => `Copied. It works without signing in until ${time}.`,
    (time: string) => `コピーしました。${time} までサインインなしで再生できます。`,
  ],
  origins: [
    "The page that it goes on must be allowed in server.embed_origins.",
    "埋め込み先のサイトを server.embed_origins に設定してください。",
  ],
});

function audioUrl(player: Player, token?: string): string {
  const { state, calendar } = player;
  const range = rangeOf(state);
  const stream = `/${state.channelId}/${formatLocal(toTenth(state.playheadMs), calendar.timeZone)}`;
  return location.origin + withQuery(range ? clipPath(player, range, "mp3") : stream, { token });
}

function embedCode({ state, calendar, display }: Player, token?: string): string {
  if (!display.has_embed_origins) toast(t.origins, "warn");
  const { fromMs, toMs } = rangeOf(state) ?? { fromMs: toTenth(state.playheadMs) };
  const [from, to] = [fromMs, toMs].map((timeMs) => timeMs && formatLocal(timeMs, calendar.timeZone));
  const script = h("script", { src: `${location.origin}/embed.js` });
  const element = h("aircheck-player" as "div", { channel: state.channelId, from, to, token });
  return `${script.outerHTML}\n${element.outerHTML}`;
}

/** The three buttons. With `signsLinks` the audio and the embed get a signed link, good for just the range. */
export function createShare(player: Player, signsLinks: boolean): HTMLElement {
  async function copy(write: (player: Player, token?: string) => string, isSigned: boolean): Promise<void> {
    const range = isSigned ? requireRange(player) : undefined;
    if (isSigned && !range) return;
    const link = range && await api<{ token: string; expires: string }>("/api/links", {
      body: { channel: player.state.channelId, from: new Date(range.fromMs), to: new Date(range.toMs) },
    });
    const text = write(player, link?.token);
    if (!await copyText(text)) prompt(t.copy, text);
    else toast(link ? t.signed(dateTimeText(Date.parse(link.expires), player.calendar)) : t.copied);
  }
  const button = (name: IconName, label: string, ...how: Parameters<typeof copy>): HTMLElement =>
    h("button", {
      class: "quiet",
      title: `${t.copy}: ${label}`,
      onclick: () => copy(...how).catch(showError),
    }, [
      icon(name),
      label,
    ]);
  return h("div", { class: "row share", role: "group", "aria-label": t.copy }, [
    button("link", t.link, () => location.origin + addressOf(player), false),
    button("speaker", t.audio, audioUrl, signsLinks),
    button("code", t.embed, embedCode, signsLinks),
  ]);
}
