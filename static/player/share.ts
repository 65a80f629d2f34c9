// Sharing the range: a page for a sponsor, the audio's URL, the embed code, or the player's own address.
import type { LinkJson } from "../../routes/access/links.ts";
import { formatLocal } from "../../src/time/format.ts";
import type { Span } from "../../src/time/span.ts";
import { api, withQuery } from "../ui/api.ts";
import { field, h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { openShareDialog, type Shared, type ShareExtra } from "../ui/share_dialog.ts";
import { clockText, dateTimeText } from "../ui/time_text.ts";
import { toast } from "../ui/toast.ts";
import { addressOf } from "./address.ts";
import { clipPath } from "./download.ts";
import type { Player } from "./player.ts";
import { rangeOf, titleOf, toTenth } from "./range.ts";

const t = messages({
  share: ["Share", "共有"],
  title: ["Title", "タイトル"],
  noRange: [
    "To send a clip, first click a row of the log, or set IN and OUT.",
    "音声を送るには、先にログの行をクリックするか、IN と OUT を指定してください。",
  ],
  staff: ["Link for staff", "局内用リンク"],
  audio: ["Audio URL", "音声 URL"],
  embed: ["Embed code", "埋め込みコード"],
  origins: [
    "The page that it goes on must be allowed in server.embed_origins.",
    "埋め込み先のサイトを server.embed_origins に設定してください。",
  ],
});

function audioUrl(player: Player, range: Span | undefined, title: string, token?: string): string {
  const { state, calendar } = player;
  const stream = `/${state.channelId}/${formatLocal(toTenth(state.playheadMs), calendar.timeZone)}`;
  return location.origin + withQuery(range ? clipPath(player, range, "mp3", title) : stream, { token });
}

function embedCode({ state, calendar, display }: Player, range: Span | undefined, token?: string): string {
  if (!display.has_embed_origins) toast(t.origins, "warn");
  const { fromMs, toMs } = range ?? { fromMs: toTenth(state.playheadMs) };
  const [from, to] = [fromMs, toMs].map((timeMs) => timeMs && formatLocal(timeMs, calendar.timeZone));
  const script = h("script", { src: `${location.origin}/embed.js` });
  const element = h("aircheck-player" as "div", { channel: state.channelId, from, to, token });
  return `${script.outerHTML}\n${element.outerHTML}`;
}

function share(player: Player, isSigned: boolean): void {
  const { calendar, display, state: { channelId } } = player;
  const range = rangeOf(player.state);
  const title = h("input", { value: range && titleOf(player.state, range), maxlength: 200 });
  const when = range &&
    `${player.channel.title} ${dateTimeText(range.fromMs, calendar)} – ${clockText(range.toMs, calendar)}`;

  async function makeLink(expires_in: string): Promise<Shared> {
    const [from, to] = [range!.fromMs, range!.toMs].map((timeMs) => formatLocal(timeMs, calendar.timeZone));
    const clip = { from, to, title: title.value.trim() || undefined };
    if (!isSigned) return { page_url: location.origin + withQuery(`/app/shared/${channelId}`, clip) };
    return await api<LinkJson>("/api/links", { body: { channel: channelId, ...clip, expires_in } });
  }

  const tokenOf = async (link: () => Promise<Shared>): Promise<string | undefined> =>
    range && (await link()).token;
  const forOthers: ShareExtra[] = [
    {
      icon: "speaker",
      label: t.audio,
      write: async (link) => audioUrl(player, range, title.value, await tokenOf(link)),
    },
    { icon: "code", label: t.embed, write: async (link) => embedCode(player, range, await tokenOf(link)) },
  ];
  openShareDialog({
    display,
    isSigned,
    about: range ? [h("p", {}, h("b", {}, when)), field(t.title, title)] : h("p", {}, t.noRange),
    subject: () => `${title.value} ${when}`.trim(),
    makeLink: range && makeLink,
    extras: [
      ...range || !isSigned ? forOthers : [],
      { icon: "user", label: t.staff, write: () => location.origin + addressOf(player) },
    ],
  });
}

/** The Share button. With `signsLinks` what it gives out is signed, and good for just the range. */
export function createShare(player: Player, signsLinks: boolean): HTMLElement {
  return h(
    "button",
    { class: "primary share", onclick: () => share(player, signsLinks) },
    icon("link"),
    t.share,
  );
}
