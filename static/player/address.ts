// The address bar, which always links to what is on screen.
import type { ChannelJson } from "../../routes/channels.ts";
import { broadcastDate, daySpan } from "../../src/time/broadcast_day.ts";
import { formatLocal } from "../../src/time/format.ts";
import { parseDuration, parseEnd, parseTime } from "../../src/time/parse.ts";
import { fixStart, fixTime } from "../../src/time/relative.ts";
import { SECOND_MS } from "../../src/time/span.ts";
import { withQuery } from "../ui/api.ts";
import type { Display } from "../ui/display.ts";
import { showError } from "../ui/toast.ts";
import { type Opening, type Player, reportUnknownChannel } from "./player.ts";
import { toTenth } from "./range.ts";
import { lengthOf, USUAL_ZOOM_MS } from "./view.ts";

/** Safari refuses more than 100 changes of address in 30 seconds. */
const REWRITE_MS = 400;

/** Now on a channel that is being recorded, else the start of its last day. */
function usualStart({ growing, from, to }: ChannelJson, { calendar, nowMs }: Display): number {
  if (growing || !from || !to) return toTenth(nowMs());
  return Math.max(
    Date.parse(from),
    daySpan(broadcastDate(Date.parse(to) - SECOND_MS, calendar), calendar).fromMs,
  );
}

/** What the address asks for. Whatever is wrong in it is reported and left out. */
export function readAddress(
  display: Display,
  channels: readonly ChannelJson[],
): Opening & { asked: "live" | "a time" | "nothing" } {
  const { calendar } = display;
  const query = new URLSearchParams(location.search);
  const read = (name: string, parse: (text: string) => number): number | undefined => {
    try {
      return query.get(name) ? parse(query.get(name)!) : undefined;
    } catch (error) {
      showError(error);
    }
  };
  const parseStart = (text: string): number => parseTime(fixStart(text, calendar, display.nowMs()), calendar);
  const id = query.get("channel");
  const channel = channels.find((each) => each.id === id) ?? channels[0];
  if (id && id !== channel.id) reportUnknownChannel(id);
  const isLive = query.get("at") === "live";
  const atMs = isLive ? undefined : read("at", parseStart);
  const inMs = read("in", parseStart);
  const outMs = read(
    "out",
    (text) =>
      inMs === undefined
        ? parseStart(text)
        : parseEnd(fixTime(text, calendar, display.nowMs()), inMs, calendar),
  );
  const zoomMs = read("zoom", parseDuration) ?? (inMs && outMs ? 3 * (outMs - inMs) : USUAL_ZOOM_MS);
  return {
    channelId: channel.id,
    playheadMs: atMs ?? inMs ?? usualStart(channel, display),
    inMs,
    outMs,
    zoomMs,
    asked: isLive ? "live" : (atMs ?? inMs) === undefined ? "nothing" : "a time",
  };
}

/** The path and query that open what is on screen. */
export function addressOf({ state, calendar }: Player): string {
  const text = (timeMs?: number): string | undefined =>
    timeMs === undefined ? undefined : formatLocal(timeMs, calendar.timeZone).replace(/(?<=\.\d)00/, "");
  return withQuery("/", {
    channel: state.channelId,
    at: text(toTenth(state.playheadMs)),
    in: text(state.inMs),
    out: text(state.outMs),
    zoom: Math.round(lengthOf(state.view) / SECOND_MS),
  });
}

/** Rewrites the address as the player changes, without adding to the browser's history. */
export function keepAddress(player: Player): void {
  const lang = new URLSearchParams(location.search).get("lang") ?? undefined;
  let isDue = false;
  player.watch(["channelId", "playheadMs", "inMs", "outMs", "view"], () => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      isDue = false;
      history.replaceState(null, "", withQuery(addressOf(player), { lang }));
    }, REWRITE_MS);
  });
}
