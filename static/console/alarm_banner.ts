import type { AlarmJson } from "../../src/monitor/alarm_json.ts";
import { fill, h, loadStyle } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import type { Shell } from "../ui/shell.ts";
import { AlarmSound } from "./alarm_sound.ts";
import { acknowledge, type AlarmState, watchAlarms } from "./alarms.ts";
import { kindName } from "./words.ts";

const t = messages({
  unreachable: ["The server does not answer", "サーバーから応答がありません"],
  unreachableText: ["It may not be recording.", "録音が止まっている可能性があります。"],
  acknowledge: ["Acknowledge", "確認"],
  acknowledgeAll: [(n: number) => `Acknowledge all ${n}`, (n: number) => `${n} 件すべて確認`],
  silence: ["Silence", "消音"],
  allowSound: ["Click to allow sound", "クリックして警報音を有効にする"],
  more: [(n: number) => `and ${n} more`, (n: number) => `ほか ${n} 件`],
  standing: [(n: number) => `Acknowledged, not yet over: ${n}`, (n: number) => `確認済み・継続中: ${n} 件`],
});

const MAX_SHOWN = 3;
const UNREACHABLE_ID = -1;

/** What has been silenced in this browser, with no word to the server. */
const silenced = new Set<number>();
let mounted: AbortController | undefined;

function line(title: string, subject: string, text: string): HTMLElement {
  return h("li", {}, h("strong", {}, title), " ", subject && h("b", {}, subject), " ", text);
}

function summary(acknowledged: readonly AlarmJson[]): HTMLElement {
  const names = acknowledged.map(({ kind, subject_title }) => `${kindName(kind)} ${subject_title}`).join(
    " · ",
  );
  return h(
    "div",
    { class: "banner warn standing" },
    icon("alarm"),
    h("strong", {}, t.standing(acknowledged.length)),
    h("span", { class: "truncate grow" }, names),
  );
}

/** Shows the standing alarms under the header, and sounds while any is not acknowledged. A second call replaces the first. */
export function mountAlarmBanner({ banner }: Shell, mayAcknowledge: boolean): void {
  mounted?.abort();
  const { signal } = mounted = new AbortController();
  const allowSound = h("button", { hidden: true }, icon("speaker"), t.allowSound);
  const sound = new AlarmSound(signal, (isBlocked) => allowSound.hidden = !isBlocked);
  loadStyle("console/alarm_banner.css");

  function draw(state: AlarmState): void {
    const fresh = state.alarms.filter((alarm) => !alarm.acknowledged).reverse();
    const acknowledged = state.alarms.filter((alarm) => alarm.acknowledged);
    if (!state.isUnreachable) silenced.delete(UNREACHABLE_ID);
    const ids = [...fresh.map(({ id }) => id), ...state.isUnreachable ? [UNREACHABLE_ID] : []];
    const isRinging = ids.some((id) => !silenced.has(id));
    const silence = (): void => {
      for (const id of ids) silenced.add(id);
      draw(state);
    };
    sound.ring(isRinging);
    const lines = h(
      "ul",
      { class: "grow" },
      state.isUnreachable && line(t.unreachable, "", t.unreachableText),
      fresh.slice(0, MAX_SHOWN).map((alarm) =>
        line(kindName(alarm.kind), alarm.subject_title, alarm.local_message)
      ),
      fresh.length > MAX_SHOWN && h("li", {}, t.more(fresh.length - MAX_SHOWN)),
    );
    const buttons = h(
      "div",
      { class: "row" },
      allowSound,
      isRinging && h("button", { onclick: silence }, t.silence),
      mayAcknowledge && fresh.length > 0 && h(
        "button",
        { class: "danger", onclick: () => acknowledge(fresh) },
        fresh.length > 1 ? t.acknowledgeAll(fresh.length) : t.acknowledge,
      ),
    );
    fill(
      banner,
      ids.length > 0 &&
        h("div", { class: "banner danger ringing", role: "alert" }, icon("alarm"), lines, buttons),
      acknowledged.length > 0 && summary(acknowledged),
    );
  }

  watchAlarms(draw, signal);
}
