import type { LinkJson, ListedLinkJson } from "../../routes/access/links.ts";
import type { ChannelJson } from "../../routes/channels.ts";
import { broadcastDate } from "../../src/time/broadcast_day.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { field, fill, h } from "../ui/dom.ts";
import { createForm } from "../ui/form.ts";
import { messages } from "../ui/messages.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { showError, toast } from "../ui/toast.ts";
import type { PageContext } from "../ui/page.ts";
import { badge, card, createTable } from "../ui/table.ts";

const t = messages({
  title: ["Signed links", "署名付きリンク"],
  text: [
    "A signed link lets someone with no account hear one span of one channel, until it expires.",
    "署名付きリンクを使うと、アカウントのない人でも、1 つのチャンネルの指定区間だけを期限まで再生できます。",
  ],
  channel: ["Channel", "チャンネル"],
  from: ["From", "開始"],
  to: ["To", "終了"],
  length: ["Good for", "有効期間"],
  make: ["Make a link", "リンクを作成"],
  share: ["Page to send", "送付用ページ"],
  what: ["For", "対象"],
  maker: ["Made by", "作成者"],
  used: ["Last used", "最終使用"],
  never: ["Never", "未使用"],
  expires: ["Expires", "有効期限"],
  report: ["Report", "確認書"],
  none: ["No link is in force.", "有効なリンクはありません。"],
  withdrawOne: ["Withdraw", "失効"],
  withdrawOneText: [
    (what: string) => `The link to ${what} stops working, also for anyone who is listening now.`,
    (what: string) => `「${what}」のリンクが無効になり、再生中の音声も停止します。`,
  ],
  page: ["Player page", "再生ページ"],
  audio: ["Audio", "音声"],
  until: [(time: string) => `Good until ${time}.`, (time: string) => `${time} まで有効です。`],
  withdraw: ["Withdraw all links", "すべてのリンクを失効"],
  withdrawText: [
    "Every signed link made so far stops working, by whichever user. This cannot be undone.",
    "これまでに作成されたすべての署名付きリンクが無効になります。元に戻すことはできません。",
  ],
  withdrawn: ["All links are withdrawn.", "すべてのリンクを失効させました。"],
});

function linkField(label: string, value: string): HTMLElement {
  const input: HTMLInputElement = h("input", {
    readonly: true,
    class: "mono",
    value,
    onfocus: () => input.select(),
  });
  return field(label, input);
}

/** Making, listing and withdrawing signed links. */
export async function createLinksCard({ display, signal }: PageContext): Promise<HTMLElement> {
  const channels = await api<ChannelJson[]>("/api/channels", { signal });
  const result = h("div", { class: "stack", hidden: true });
  const today = broadcastDate(display.nowMs(), display.calendar);

  const time = (instant: string): string => dateTimeText(Date.parse(instant), display.calendar);
  const spanText = ({ channel, from, to }: ListedLinkJson): string =>
    `${channels.find(({ id }) => id === channel)?.title ?? channel} ${time(from)} – ${
      time(to).replace(time(from).slice(0, 11), "")
    }`;
  const table = createTable<ListedLinkJson>([
    [t.what, (link) =>
      h("div", {}, [
        h("p", {}, link.kind === "report" && [badge(t.report, "info"), " "], link.title),
        h("small", {}, spanText(link)),
      ]), "long"],
    [t.maker, ({ user, made }) => h("div", {}, h("p", {}, user), h("small", {}, time(made)))],
    [t.used, ({ last_used }) => last_used ? time(last_used) : t.never],
    [t.expires, ({ expires }) => time(expires)],
    ["", (link) =>
      h("button", {
        class: "small",
        "aria-label": `${t.withdrawOne}: ${link.title || spanText(link)}`,
        onclick: () => withdrawOne(link).catch(showError),
      }, t.withdrawOne), "short actions"],
  ], t.none);
  const refresh = async (): Promise<void> =>
    table.show((await api<{ links: ListedLinkJson[] }>("/api/links", { signal })).links);

  async function withdrawOne(link: ListedLinkJson): Promise<void> {
    if (!await confirmAction(t.withdrawOne, t.withdrawOneText(link.title || spanText(link)), t.withdrawOne)) {
      return;
    }
    await api(`/api/links/${link.id}`, { method: "DELETE" }).finally(refresh);
  }

  async function submit({ expires_in, ...span }: Record<string, string>): Promise<void> {
    const link = await api<LinkJson>("/api/links", {
      body: { ...span, expires_in: expires_in || undefined },
    });
    const until = t.until(dateTimeText(Date.parse(link.expires), display.calendar));
    fill(
      result,
      linkField(t.share, link.page_url),
      linkField(t.page, link.embed_url),
      linkField(t.audio, link.url),
      h("small", {}, until),
    );
    result.hidden = false;
    result.querySelector("input")!.focus();
    await refresh();
  }

  async function withdraw(): Promise<void> {
    if (!await confirmAction(t.withdraw, t.withdrawText, t.withdraw)) return;
    await api("/api/links", { method: "DELETE" });
    result.hidden = true;
    toast(t.withdrawn);
    await refresh();
  }

  const options = channels.map(({ id, title }) => h("option", { value: id }, title));
  const fields = h(
    "div",
    { class: "fields" },
    field(t.channel, h("select", { name: "channel", required: true }, options)),
    field(t.from, h("input", { name: "from", required: true, placeholder: `${today} 10:06:00` })),
    field(t.to, h("input", { name: "to", required: true, placeholder: "10:07:00" })),
    field(t.length, h("input", { name: "expires_in", placeholder: "7d" })),
  );
  await refresh();
  return card(
    t.title,
    h("button", { onclick: () => withdraw().catch(showError) }, t.withdraw),
    h("p", { class: "muted" }, t.text),
    createForm({ label: t.make, submit }, fields),
    result,
    table.element,
  );
}
