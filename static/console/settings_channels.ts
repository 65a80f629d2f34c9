// The settings page's part for adding a channel, changing its source and removing it.
import type { ChannelSetupJson, ChannelsSetupJson } from "../../src/station/preview/json_types.ts";
import { api } from "../ui/api.ts";
import { confirmAction, openDialog } from "../ui/dialog.ts";
import { h } from "../ui/dom.ts";
import { createForm } from "../ui/form.ts";
import { messages } from "../ui/messages.ts";
import { badge, card } from "../ui/table.ts";
import { showError, toast } from "../ui/toast.ts";
import { createChannelForm } from "./channel_form.ts";
import { t as words } from "./channel_words.ts";

/** The words of these buttons and dialogs. */
export const channelText = messages({
  add: ["Add a channel", "チャンネルを追加"],
  start: ["Add and start recording", "追加して録音を開始"],
  added: ["The channel is added.", "チャンネルを追加しました。"],
  heading: ["Source and folders", "入力と保存先"],
  readOnly: ["None: it only plays what is in its folders.", "なし（フォルダ内の録音の再生のみ）"],
  change: ["Change", "変更"],
  changeTitle: [(title: string) => `Change ${title}`, (title: string) => `${title} の変更`],
  save: ["Save and apply", "保存して適用"],
  changed: ["Saved and applied.", "保存して適用しました。"],
  remove: ["Remove", "削除"],
  removeTitle: [(title: string) => `Remove ${title}?`, (title: string) => `${title} を削除しますか？`],
  removeText: [
    (folders: string) =>
      `It stops recording and leaves the player. Its audio is not deleted, and stays in ${folders}.`,
    (folders: string) =>
      `録音を停止し、プレーヤーに表示されなくなります。録音済みの音声は削除されず、${folders} に残ります。`,
  ],
  removed: ["The channel is removed. Its audio is kept.", "チャンネルを削除しました。音声は残っています。"],
  noRoots: [
    "First allow a place for recordings. Add these lines to the settings file, then press “Reload the file”.",
    "先に録音の保存先を許可してください。設定ファイルに次の行を追加し、「ファイルを再読み込み」を押します。",
  ],
});

const t = channelText;
const PATH = "/api/settings/channels";

/** Told the channel to show after a change; the empty id is the station. */
type OnChange = (shownId: string) => Promise<void>;

/** The channels' sources and folders, and the places for new ones. */
export function fetchChannelSetup(signal: AbortSignal): Promise<ChannelsSetupJson> {
  return api(PATH, { signal });
}

/** Opens the form for a new channel, or for the channel `id`. It closes when `signal` aborts. */
export async function openChannelDialog(signal: AbortSignal, onChange: OnChange, id?: string): Promise<void> {
  const known = await fetchChannelSetup(signal);
  const present = known.channels.find((channel) => channel.id === id);
  const title = present ? t.changeTitle(present.title) : t.add;
  if (known.roots.length === 0) {
    openDialog(title, h("p", {}, t.noRoots), h("pre", { class: "banner" }, '[console]\nroots = ["rec"]'));
    return;
  }
  const closed = new AbortController();
  const form = createChannelForm(known, { signal: closed.signal }, present);

  async function submit(): Promise<void> {
    const [path, method] = id ? [`${PATH}/${id}`, "PATCH"] : [PATH, "POST"];
    const { channels } = await form.submit((body) => api<ChannelsSetupJson>(path, { method, body }));
    dialog.close();
    toast(id ? t.changed : t.added);
    const added = channels.find((channel) => !known.channels.some((old) => old.id === channel.id));
    await onChange(id ?? added?.id ?? "").catch(showError);
  }

  const label = id ? t.save : t.start;
  const dialog = openDialog(title, createForm({ label, submit }, form.names, form.source, form.keeping));
  dialog.classList.add("channel-dialog");
  dialog.querySelector("input")!.focus();
  dialog.addEventListener("close", () => closed.abort());
  signal.addEventListener("abort", () => dialog.close(), { signal: closed.signal });
}

async function remove({ id, title, folders }: ChannelSetupJson, onChange: OnChange): Promise<void> {
  if (!await confirmAction(t.removeTitle(title), t.removeText(folders.join(", ")), t.remove)) return;
  await api(`${PATH}/${id}`, { method: "DELETE" });
  toast(t.removed);
  await onChange("");
}

function sourceText({ kind, source, device, inputs }: ChannelSetupJson): string {
  if (kind === "device") return `${device} · ${(inputs ?? [1, 2]).map(words.input).join(", ")}`;
  return kind === "tone" ? "" : source?.replace(/^(command|mirror of) /, "") ?? t.readOnly;
}

/** Where a channel's audio comes from and goes, with the buttons that the settings file allows. */
export function sourceCard(
  known: ChannelsSetupJson,
  id: string,
  signal: AbortSignal,
  onChange: OnChange,
): HTMLElement | undefined {
  const channel = known.channels.find((each) => each.id === id);
  if (!channel) return undefined;
  const button = (id: string, label: string, act: () => Promise<void>): HTMLElement =>
    h("button", { type: "button", class: "small", id, onclick: () => act().catch(showError) }, label);
  return card(
    t.heading,
    h(
      "div",
      { class: "row" },
      channel.editable && button("change-channel", t.change, () => openChannelDialog(signal, onChange, id)),
      known.roots.length > 0 && button("remove-channel", t.remove, () => remove(channel, onChange)),
    ),
    h("p", { class: "row places" }, channel.kind && badge(words[channel.kind], "info"), sourceText(channel)),
    channel.folders.map((folder) => h("code", { class: "muted places" }, folder)),
  );
}
