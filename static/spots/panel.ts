// Finding every airing of a spot, beside the player.
import type { SessionJson } from "../../routes/access/session.ts";
import { messageOf } from "../../src/base/errors.ts";
import { formatBytes } from "../../src/base/sizes.ts";
import type { SearchJson } from "../../src/spots/searches.ts";
import { MAX_SPOT_BYTES } from "../../src/spots/size_limit.ts";
import { sleep } from "../../src/time/clock.ts";
import type { Panel, PlayerHandle } from "../player/panel.ts";
import { api, type ApiOptions, withQuery } from "../ui/api.ts";
import { type Child, fill, h, loadStyle } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { language, messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";
import { showDifferences } from "./differences.ts";
import { drawResults, marksOf } from "./results.ts";
import { createSavedSpots } from "./saved_spots.ts";

const t = messages({
  title: ["Find", "音で検索"],
  from: ["First day to search", "検索の開始日"],
  to: ["Last day to search", "検索の終了日"],
  like: ["Find other airings", "同じ音の放送を検索"],
  likeHint: ["Of the audio from IN to OUT", "IN から OUT までの音を探します"],
  upload: ["Upload a spot…", "素材ファイル…"],
  intro: [
    "Finds every airing of a spot by its sound. Upload its audio, or set IN and OUT around one airing.",
    "素材の音から、放送された時刻をすべて探します。ファイルを選ぶか、1 回分を IN と OUT で指定してください。",
  ],
  tooLarge: [
    (name: string, size: string) => `Cannot use ${name} as a spot: it is over ${size}`,
    (name: string, size: string) => `${name} は素材として使えません：${size} を超えています`,
  ],
  searching: ["Searching", "検索中"],
  firstTime: [
    "The first search of a day takes a minute or two. Later ones are quick.",
    "初回は 1 日分につき 1〜2 分かかります。次回からはすぐに終わります。",
  ],
  cancel: ["Cancel", "中止"],
  found: [
    (count: string) => count === "1" ? "1 airing" : `${count} airings`,
    (count: string) => `${count} 回`,
  ],
  logWords: ["Its words in the log, if any", "ログの検索語 (任意)"],
  report: ["Proof of airing", "放送確認書"],
});

const POLL_MS = 400;

/** The panel. */
export async function createPanel(player: PlayerHandle): Promise<Panel> {
  const isAdmin = (await api<SessionJson>("/api/session")).user?.role === "admin";
  loadStyle("spots/panel.css");
  showDifferences(player);
  let areDaysChosen = false;
  const [from, to] = [t.from, t.to].map((label) =>
    h("input", { type: "date", class: "grow", "aria-label": label, oninput: () => areDaysChosen = true })
  );
  const output = h("div", { class: "output" });
  let running = new AbortController();

  function reset(): void {
    running.abort();
    player.setMarks("spots", []);
    fill(output, h("p", { class: "empty" }, t.intro));
  }

  function drawSummary(
    { id, channel, spots, result }: SearchJson,
    days: ApiOptions["query"],
    isNew: boolean,
  ): Child {
    const report = h("a", { class: "button small", target: "_blank" }, t.report);
    const link = (): void => {
      report.href = withQuery(`/app/proof/${channel}`, {
        ...days,
        search: id,
        q: words.value.trim() || undefined,
      });
    };
    const words = h("input", {
      class: "grow",
      placeholder: t.logWords,
      "aria-label": t.logWords,
      oninput: link,
    });
    link();
    return h("div", { class: "summary" }, [
      h("div", { class: "row" }, [
        h("b", { class: "grow", role: "status" }, t.found(result!.airings.length.toLocaleString(language))),
        isAdmin && isNew && saved.saveButton(id, spots[0]),
      ]),
      h("div", { class: "row" }, words, report),
    ]);
  }

  /** `spotQuery` says what to find, in the API's words. */
  async function search(spotQuery: URLSearchParams, body?: File): Promise<void> {
    reset();
    const { signal } = running = new AbortController();
    const days = { from: from.value || to.value || player.state.date, to: to.value || undefined };
    const bar = h("progress", { class: "grow", "aria-label": t.searching });
    const cancel = h("button", { class: "small", onclick: reset }, t.cancel);
    fill(
      output,
      h("div", { class: "summary" }, h("div", { class: "row" }, bar, cancel), h("small", {}, t.firstTime)),
    );
    try {
      if (body && body.size > MAX_SPOT_BYTES) {
        throw new Error(t.tooLarge(body.name, formatBytes(MAX_SPOT_BYTES)));
      }
      const path = `/api/channels/${player.state.channelId}/searches?${spotQuery}`;
      // Only an upload is broken off, since a search that has started can be cancelled only by its id.
      let state = await api<SearchJson>(path, { method: "POST", query: days, body, signal: body && signal });
      const address = `/api/searches/${state.id}`;
      while (state.state === "running") {
        await sleep(POLL_MS, signal);
        if (signal.aborted) return await api(address, { method: "DELETE" }).catch(showError);
        state = await api<SearchJson>(address);
        bar.value = state.progress;
      }
      if (signal.aborted) return;
      if (state.error) throw new Error(state.error);
      if (!state.result) return reset();
      fill(
        output,
        drawSummary(state, days, !spotQuery.has("spot")),
        drawResults(player, state.result, !spotQuery.has("like_from")),
      );
      player.setMarks("spots", marksOf(state.result));
    } catch (error) {
      if (!signal.aborted) fill(output, h("p", { class: "banner danger", role: "alert" }, messageOf(error)));
    }
  }

  function findRange(): void {
    const { fromMs, toMs } = player.range()!;
    const [like_from, like_to] = [fromMs, toMs].map((timeMs) => new Date(timeMs).toISOString());
    search(new URLSearchParams({ like_from, like_to }));
  }

  function findFile(): void {
    const [chosen] = file.files ?? [];
    if (chosen) search(new URLSearchParams({ file: chosen.name }), chosen);
    // Choosing the same file again must count as a change.
    file.value = "";
  }

  const saved = createSavedSpots(
    isAdmin,
    (names) => search(new URLSearchParams(names.map((name) => ["spot", name]))),
  );
  const file = h("input", { type: "file", hidden: true, onchange: findFile });
  const like = h("button", { class: "small", title: t.likeHint, onclick: findRange }, icon("search"), t.like);
  player.watch(["inMs", "outMs"], () => like.disabled = !player.range());
  player.watch(["date"], ({ date }) => areDaysChosen || (from.value = to.value = date));
  player.watch(["channelId"], reset);
  const form = h("search", {}, [
    h("div", { class: "row dates" }, from, "–", to),
    h(
      "div",
      { class: "row" },
      like,
      h("button", { class: "small", onclick: () => file.click() }, t.upload),
      file,
    ),
    saved.element,
  ]);
  return { title: t.title, element: h("div", { class: "find-panel" }, form, output), findRange };
}
