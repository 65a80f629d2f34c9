import type { LinkJson } from "../../routes/access/links.ts";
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
import { card } from "../ui/table.ts";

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

/** Making a signed link, and withdrawing them all. */
export async function createLinksCard({ display, signal }: PageContext): Promise<HTMLElement> {
  const channels = await api<ChannelJson[]>("/api/channels", { signal });
  const result = h("div", { class: "stack", hidden: true });
  const today = broadcastDate(display.nowMs(), display.calendar);

  async function submit({ expires_in, ...span }: Record<string, string>): Promise<void> {
    const link = await api<LinkJson>("/api/links", {
      body: { ...span, expires_in: expires_in || undefined },
    });
    const until = t.until(dateTimeText(Date.parse(link.expires), display.calendar));
    fill(result, linkField(t.page, link.embed_url), linkField(t.audio, link.url), h("small", {}, until));
    result.hidden = false;
    result.querySelector("input")!.focus();
  }

  async function withdraw(): Promise<void> {
    if (!await confirmAction(t.withdraw, t.withdrawText, t.withdraw)) return;
    await api("/api/links", { method: "DELETE" });
    result.hidden = true;
    toast(t.withdrawn);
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
  return card(
    t.title,
    h("button", { onclick: () => withdraw().catch(showError) }, t.withdraw),
    h("p", { class: "muted" }, t.text),
    createForm({ label: t.make, submit }, fields),
    result,
  );
}
