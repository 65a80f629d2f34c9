import { fill, h } from "../ui/dom.ts";
import { channelLogo } from "../ui/logo.ts";
import { messages } from "../ui/messages.ts";
import type { Player } from "./player.ts";

const t = messages({ channels: ["Channels", "チャンネル"], growing: ["Being recorded", "録音中"] });

/** The channels as radio buttons. Choosing another keeps the time. */
export function createChannelList(player: Player): HTMLElement {
  const list = h("div", { role: "radiogroup", "aria-label": t.channels });
  let drawn = "";
  player.watch(["channels", "channelId"], ({ channels, channelId }) => {
    // The list is asked for again and again, and drawing it anew would lose the focus.
    const shape = JSON.stringify(channels.map(({ id, title, growing }) => [id, title, growing]));
    if (shape !== drawn) {
      drawn = shape;
      fill(
        list,
        channels.map(({ id, title, growing }) =>
          h("label", { title }, [
            h("input", {
              type: "radio",
              name: "channel",
              value: id,
              onchange: () => player.chooseChannel(id),
            }),
            channelLogo(player.display, id),
            h("span", { class: "truncate grow" }, title),
            growing && h("span", { class: "dot danger", title: t.growing }),
          ])
        ),
      );
    }
    for (const radio of list.querySelectorAll("input")) radio.checked = radio.value === channelId;
  });
  return h("section", { class: "card channels" }, h("h2", {}, t.channels), list);
}
