import { api } from "../ui/api.ts";
import { type Child, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { lengthText } from "../ui/time_text.ts";
import { poll } from "../ui/page.ts";
import { badge, card, createTable } from "../ui/table.ts";

const t = messages({
  mirrors: ["Mirrors", "ミラー"],
  channel: ["Channel", "チャンネル"],
  upstreams: ["Copied from", "コピー元"],
  lag: ["Behind by", "遅れ"],
  followed: ["Followed", "追従中"],
  standby: ["Standby", "待機"],
  stalled: ["Stalled", "停滞"],
  unreachable: ["Unreachable", "接続不可"],
});

/** One channel of `/api/mirrors`. */
interface Mirror {
  readonly channel: string;
  readonly active: string | null;
  readonly lag_ms: number | null;
  readonly upstreams: readonly {
    readonly location: string;
    readonly growing: boolean;
    readonly error: string | null;
  }[];
}

function upstreamsCell({ active, upstreams }: Mirror): Child {
  return upstreams.map(({ location, growing, error }) => {
    const well = location === active ? badge(t.followed, "ok") : badge(t.standby);
    const state = error ? badge(t.unreachable, "danger") : growing ? well : badge(t.stalled, "warn");
    return h("div", {}, state, " ", location, error && h("small", { class: "fault" }, error));
  });
}

/** Which recorder each mirror follows, for admins. It is hidden where there is no mirror. */
export function createMirrorsCard(signal: AbortSignal, everyMs: number): HTMLElement {
  const table = createTable<Mirror>([
    [t.channel, ({ channel }) => h("b", {}, channel)],
    [t.upstreams, upstreamsCell, "long"],
    [t.lag, ({ lag_ms }) => lag_ms === null ? "–" : lengthText(lag_ms), "number"],
  ], "");
  const element = card(t.mirrors, false, table.element);
  element.hidden = true;
  poll(signal, everyMs, async () => {
    const { mirrors } = await api<{ mirrors: Mirror[] }>("/api/mirrors", { signal });
    table.show(mirrors);
    element.hidden = mirrors.length === 0;
  });
  return element;
}
