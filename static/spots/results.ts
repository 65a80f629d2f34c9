// The airings that a search found, and what it could not search.
import type { AiringJson, FindingsJson } from "../../src/spots/findings.ts";
import { formatDuration } from "../../src/time/format.ts";
import { SECOND_MS, type Span, totalMs } from "../../src/time/span.ts";
import type { PlayerHandle, TimelineMark } from "../player/panel.ts";
import { toTenth } from "../player/range.ts";
import { type Child, h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { badge } from "../ui/table.ts";
import { dateTimeText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import { reasonWords, verdictWords } from "./words.ts";

const t = messages({
  none: ["It was not heard on those days.", "この期間には見つかりませんでした。"],
  unsearched: [
    (length: string) => `Some of the time could not be searched (${length})`,
    (length: string) => `検索できなかった時間: ${length}`,
  ],
  part: [
    (from: number, to: number) => `${from} s to ${to} s of it aired`,
    (from: number, to: number) => `${from} 秒から ${to} 秒までを放送`,
  ],
  rest: ["the rest could not be searched", "残りは検索できませんでした"],
  doubtful: ["its time is in doubt", "時刻が不確かです"],
  speed: [(speed: number) => `speed ${speed}`, (speed: number) => `${speed} 倍速`],
  also: [(names: string) => `or ${names}`, (names: string) => `または ${names}`],
  play: ["Play it, and set IN and OUT to it", "再生して IN と OUT に設定"],
  download: [(type: string) => `Download it as ${type}`, (type: string) => `${type} でダウンロード`],
  more: [(count: number) => `and ${count} more`, (count: number) => `ほか ${count} 件`],
});

const MAX_LISTED = 2000;
const MAX_HOLES_LISTED = 50;
const TONES = { "complete": "ok", "talked-over": "warn", "cut-short": "danger" } as const;

/** The span between two times of the API's. */
export function spanOf({ from, to }: { readonly from: string; readonly to: string }): Span {
  return { fromMs: Date.parse(from), toMs: Date.parse(to) };
}

/** The airings for the timeline. */
export function marksOf({ airings }: FindingsJson): TimelineMark[] {
  return airings.map((airing) => ({
    ...spanOf(airing),
    label: `${airing.spot}: ${verdictWords[airing.verdict]}`,
    isHighlighted: true,
  }));
}

function drawAiring(player: PlayerHandle, airing: AiringJson, isNamed: boolean): HTMLElement {
  const { spot, verdict, speed, also, part, rest_unsearched } = airing;
  const span = spanOf(airing);
  const name = (): void => {
    if (isNamed && also.length === 0) player.name(span, spot);
  };
  const play = (): void => {
    name();
    player.play(span.fromMs, { toMs: span.toMs });
    player.setRange({ fromMs: toTenth(span.fromMs), toMs: toTenth(span.toMs) });
  };
  const download = (type: "mp3" | "wav"): HTMLElement => {
    const label = t.download(type.toUpperCase());
    const onclick = (): Promise<void> => {
      name();
      return player.download(span, type).catch(showError);
    };
    return h("button", { class: "small", title: label, "aria-label": label, onclick }, type.toUpperCase());
  };
  const notes = [
    spot,
    also.length > 0 && t.also(also.join(", ")),
    part && t.part(part.from, part.to),
    rest_unsearched && t.rest,
    airing.doubtful && t.doubtful,
    speed !== 1 && t.speed(speed),
  ];
  return h("li", {}, [
    h("div", { class: "row" }, [
      h("button", { class: "quiet small when", title: t.play, onclick: play }, [
        icon("play"),
        dateTimeText(Math.round(span.fromMs / SECOND_MS) * SECOND_MS, player.calendar),
      ]),
      h("span", { class: "push" }, badge(verdictWords[verdict], TONES[verdict])),
    ]),
    h("div", { class: "row" }, [
      h("small", { class: "grow" }, notes.filter(Boolean).join(" · ")),
      player.canExport && h("div", { class: "group" }, download("mp3"), download("wav")),
    ]),
  ]);
}

function drawUnsearched({ calendar }: PlayerHandle, { unsearched }: FindingsJson): Child {
  if (unsearched.length === 0) return undefined;
  const holes = unsearched.slice(0, MAX_HOLES_LISTED).map(({ reason, detail, ...hole }) => {
    const [from, to] = [hole.from, hole.to].map((time) => dateTimeText(Date.parse(time), calendar));
    return h("p", {}, `${from} – ${to}: ${reasonWords[reason]}${detail ? ` (${detail})` : ""}`);
  });
  const seconds = Math.ceil(totalMs(unsearched.map(spanOf)) / SECOND_MS);
  return h("details", { class: "banner warn" }, [
    h("summary", {}, t.unsearched(formatDuration(seconds * SECOND_MS))),
    holes,
    unsearched.length > MAX_HOLES_LISTED && h("p", {}, t.more(unsearched.length - MAX_HOLES_LISTED)),
  ]);
}

/** The list, under a warning if part of the days could not be searched. With `areNamed`, a clip carries its spot's name. */
export function drawResults(player: PlayerHandle, findings: FindingsJson, areNamed: boolean): Child {
  const { airings } = findings;
  return [
    drawUnsearched(player, findings),
    airings.length === 0 ? h("p", { class: "empty" }, t.none) : h(
      "ul",
      { class: "airings" },
      airings.slice(0, MAX_LISTED).map((airing) => drawAiring(player, airing, areNamed)),
    ),
    airings.length > MAX_LISTED && h("p", { class: "empty" }, t.more(airings.length - MAX_LISTED)),
  ];
}
