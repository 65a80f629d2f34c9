import type { DistJson } from "../../routes/deliver/site.ts";
import { card, type Column, createTable } from "../ui/table.ts";
import { api } from "../ui/api.ts";
import { type Child, h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";

const t = messages({
  title: ["Distribution site", "配信サイト"],
  index: ["The station's index", "局内用の一覧"],
  rebuild: ["Rebuild now", "今すぐ更新"],
  rebuilding: ["The site is being rebuilt.", "サイトを更新しています。"],
  episodes: ["Episodes", "本数"],
  addresses: ["For the sponsor", "スポンサー用アドレス"],
  page: ["Page", "ページ"],
  feed: ["Podcast feed", "ポッドキャスト"],
  none: ["The site has no page yet.", "ページはまだありません。"],
});

type Row = NonNullable<DistJson["site"]>["pages"][number] & { readonly base: string };

function link(href: string, label: string): Child {
  return h("a", { href, target: "_blank", rel: "noreferrer" }, label);
}

/** The site's pages and their addresses. It is hidden while there is no site. */
export function createSiteCard(labels: readonly string[]): { element: HTMLElement; load(): Promise<void> } {
  const table = createTable<Row>([
    ...labels.map((label, index): Column<Row> => [label, ({ fields }) => fields[index], "long"]),
    [t.episodes, ({ episodes }) => episodes, "number"],
    [
      t.addresses,
      ({ base, path, feed }) =>
        h("div", { class: "row" }, link(base + path, t.page), feed && link(base + feed, t.feed)),
      "short",
    ],
  ], t.none);
  const index = h("a", { target: "_blank", rel: "noreferrer" }, t.index);
  const problems = h("p", { class: "banner danger", role: "status", hidden: true });
  const rebuild = (): unknown =>
    api("/api/dist/rebuild", { method: "POST" }).then(() => toast(t.rebuilding), showError);
  const element = card(
    t.title,
    h("div", { class: "row" }, index, h("button", { onclick: rebuild }, t.rebuild)),
    problems,
    table.element,
  );
  element.hidden = true;

  async function load(): Promise<void> {
    const dist = await api<DistJson>("/api/dist");
    element.hidden = !dist.site;
    if (!dist.site) return;
    const base = dist.site.url ?? "/dist/";
    index.href = base + dist.site.index;
    setText(problems, dist.problems.join(" "));
    problems.hidden = dist.problems.length === 0;
    table.show(dist.site.pages.map((page) => ({ ...page, base })));
  }
  return { element, load };
}
