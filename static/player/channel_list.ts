import type { ChannelJson } from "../../routes/channels.ts";
import { type Child, fill, h } from "../ui/dom.ts";
import { channelLogo } from "../ui/logo.ts";
import { messages } from "../ui/messages.ts";
import { badge } from "../ui/table.ts";
import type { Player } from "./player.ts";

const t = messages({
  channels: ["Channels", "チャンネル"],
  growing: ["Being recorded", "録音中"],
  tone: ["Test tone", "テスト信号"],
  starting: ["Starting", "開始中"],
  "source-lost": ["Source lost", "入力断"],
  "write-error": ["Cannot write", "書き込み不可"],
  stopped: ["Not recording", "録音停止中"],
});

/** A channel's files go on looking fresh for a while after its source is lost, so the recorder's word comes first. */
function stateOf({ recorder, test_tone, growing }: ChannelJson): Child {
  if (recorder && recorder !== "recording") {
    return badge(t[recorder], recorder === "starting" || recorder === "stopped" ? "" : "danger");
  }
  if (test_tone) return badge(t.tone, "warn");
  return growing && h("span", { class: "dot danger", title: t.growing });
}

/** The channels as radio buttons. Choosing another keeps the time. */
export function createChannelList(player: Player): HTMLElement {
  const list = h("div", { role: "radiogroup", "aria-label": t.channels });
  let drawn = "";
  player.watch(["channels", "channelId"], ({ channels, channelId }) => {
    // The list is asked for again and again, and drawing it anew would lose the focus.
    const shape = JSON.stringify(channels.map((each) => ({ ...each, from: null, to: null })));
    if (shape !== drawn) {
      drawn = shape;
      fill(
        list,
        channels.map(({ id, title }, index) =>
          h("label", { title }, [
            h("input", {
              type: "radio",
              name: "channel",
              value: id,
              onchange: () => player.chooseChannel(id),
            }),
            channelLogo(player.display, id),
            h("span", { class: "truncate grow" }, title),
            stateOf(channels[index]),
          ])
        ),
      );
    }
    for (const radio of list.querySelectorAll("input")) radio.checked = radio.value === channelId;
  });
  return h("section", { class: "card channels" }, h("h2", {}, t.channels), list);
}
