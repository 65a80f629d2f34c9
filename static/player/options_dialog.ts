import { openDialog } from "../ui/dialog.ts";
import { field, fill, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";
import type { Player } from "./player.ts";
import { prefer, preferences } from "./preferences.ts";

const t = messages({
  device: ["Output device", "再生デバイス"],
  usual: ["The system's default", "システムの既定"],
  list: ["List the devices", "デバイスを表示"],
  permission: [
    "The browser names its devices only to a page that may use the microphone. Nothing is recorded.",
    "デバイス名の表示にはマイクの使用許可が必要です。録音は行いません。",
  ],
  unavailable: [
    "This browser does not let the page choose. Most do over HTTPS or on localhost.",
    "このブラウザでは選択できません(HTTPS または localhost が必要です)。",
  ],
  follows: ["Move IN and OUT along when the day changes", "日付を移動したとき IN と OUT の日付も移動する"],
});

/** Firefox lets the user pick one output. The others name them all once a microphone may be used. */
async function askForDevices(): Promise<void> {
  const devices: MediaDevices & { selectAudioOutput?(): Promise<unknown> } = navigator.mediaDevices;
  if (devices.selectAudioOutput) await devices.selectAudioOutput();
  else for (const track of (await devices.getUserMedia({ audio: true })).getTracks()) track.stop();
}

function deviceChoice({ playback }: Player): HTMLElement {
  if (!navigator.mediaDevices || !("setSinkId" in HTMLMediaElement.prototype)) {
    return field(t.device, h("select", { disabled: true }, h("option", {}, t.usual)), t.unavailable);
  }
  async function choose(): Promise<void> {
    await Promise.all(playback.elements.map((audio) => audio.setSinkId(select.value)));
    prefer({ sinkId: select.value });
  }
  async function list(): Promise<void> {
    const outputs = (await navigator.mediaDevices.enumerateDevices())
      .filter(({ kind, deviceId }) => kind === "audiooutput" && deviceId !== "" && deviceId !== "default");
    fill(select, new Option(t.usual, ""), outputs.map(({ label, deviceId }) => new Option(label, deviceId)));
    select.value = playback.elements[0].sinkId;
    asking.hidden = outputs.length > 0;
  }
  const select = h("select", { onchange: () => choose().catch(showError).then(list) });
  const asking = h("div", { class: "row", hidden: true }, [
    h("button", { onclick: () => askForDevices().then(list).catch(showError) }, t.list),
    h("small", { class: "grow" }, t.permission),
  ]);
  list().catch(showError);
  return h("div", { class: "stack" }, field(t.device, select), asking);
}

/** The choices that are seldom changed. They take effect at once. */
export function showOptionsDialog(title: string, player: Player): void {
  const follows: HTMLInputElement = h("input", {
    type: "checkbox",
    checked: preferences.rangeFollowsDay,
    onchange: () => prefer({ rangeFollowsDay: follows.checked }),
  });
  openDialog(title, deviceChoice(player), h("label", { class: "check" }, follows, t.follows));
}
