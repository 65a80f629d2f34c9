import type { SettingsJson } from "../../routes/console/settings.ts";
import type { ChannelsSetupJson } from "../../src/station/preview/json_types.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { type Child, fill, h, setText } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";
import type { PageContext } from "../ui/page.ts";
import { icon } from "../ui/icons.ts";
import { channelText, fetchChannelSetup, openChannelDialog, sourceCard } from "./settings_channels.ts";
import { SettingsDraft } from "./settings_draft.ts";
import { CARD_LIST_ID, drawField, splitKey } from "./settings_field.ts";
import { groupNames, GROUPS, labels } from "./settings_words.ts";
import { card } from "../ui/table.ts";

const t = messages({
  station: ["Station", "全体"],
  sections: ["Station and channels", "全体とチャンネル"],
  copy: ["Copy to all channels", "全チャンネルにコピー"],
  save: ["Save and apply", "保存して適用"],
  discard: ["Discard", "元に戻す"],
  unsaved: [(n: number) => `Unsaved changes: ${n}`, (n: number) => `未保存の変更: ${n} 件`],
  clean: ["An empty field means the default.", "空欄は既定値になります。"],
  applied: ["Saved and applied.", "保存して適用しました。"],
  refused: ["Nothing was saved: a value is not right.", "正しくない値があるため、保存していません。"],
  file: ["Settings file", "設定ファイル"],
  fileText: [
    "Commands, the places that recordings may go, and everything else are set only in this file.",
    "コマンド、保存先にできる場所など、そのほかの項目はこのファイルでのみ設定できます。",
  ],
  reload: ["Reload the file", "ファイルを再読み込み"],
  reloaded: ["The file is read and applied.", "ファイルを読み込み、適用しました。"],
  deleteTitle: ["Change what is kept?", "保存期間を変更しますか？"],
  deleteText: [
    (changes: string) => `Recordings beyond the new limits are deleted for good. ${changes}`,
    (changes: string) => `新しい条件から外れる録音は完全に削除されます。${changes}`,
  ],
});

const COPYABLE = ["format", "alarms", "retention"];
const MAX_LISTED_CHANGES = 8;

/** It outlives the page, so that a look at the meters loses nothing that was typed. */
const draft = new SettingsDraft();
addEventListener("beforeunload", (event) => draft.changed.length > 0 && event.preventDefault());

function confirmRetention(): Promise<boolean> | boolean {
  const changes = draft.changed.map((setting) => ({ ...splitKey(setting.key), text: draft.textOf(setting) }))
    .filter(({ name }) => GROUPS.retention.includes(name))
    .map(({ channelId, name, text }) => `${channelId}: ${labels[name]} → ${text || "–"}`);
  const listed = changes.slice(0, MAX_LISTED_CHANGES).join("; ") +
    (changes.length > MAX_LISTED_CHANGES ? " …" : "");
  return changes.length === 0 || confirmAction(t.deleteTitle, t.deleteText(listed), t.save);
}

/** The everyday settings of the station and of each channel. */
export async function createPage({ signal }: PageContext): Promise<HTMLElement> {
  const load = () => Promise.all([api<SettingsJson>("/api/settings", { signal }), fetchChannelSetup(signal)]);
  let known: ChannelsSetupJson;
  [draft.saved, known] = await load();
  let shownId = "";
  const sections = h("nav", { class: "card sections", "aria-label": t.sections });
  const [groups, status] = [h("div", { class: "stack" }), h("span", { class: "grow muted", role: "status" })];
  const discard = h("button", { type: "button", onclick: () => redraw(() => draft.discard()) }, t.discard);
  const apply = h("button", { class: "primary" }, t.save);

  const addChannel = (): Promise<void> => openChannelDialog(signal, showAfresh).catch(showError);
  const add = h(
    "button",
    { type: "button", id: "add-channel", class: "add-channel", onclick: addChannel },
    icon("plus"),
    channelText.add,
  );

  async function showAfresh(id: string): Promise<void> {
    [draft.saved, known] = await load();
    redraw(() => shownId = id);
  }

  function showCount(): void {
    const changedIds = draft.changed.map(({ key }) => splitKey(key).channelId);
    setText(status, changedIds.length > 0 ? t.unsaved(changedIds.length) : t.clean);
    discard.disabled = apply.disabled = changedIds.length === 0;
    for (const button of sections.querySelectorAll("button")) {
      button.classList.toggle("changed", button !== add && changedIds.includes(button.value));
    }
  }

  function drawGroup([group, names]: [string, readonly string[]]): Child {
    const prefix = shownId && `channels.${shownId}.`;
    const settings = names.flatMap((name) => draft.saved.settings.filter(({ key }) => key === prefix + name));
    const fields = settings.map((setting) => {
      const onInput = (text: string): void => {
        draft.type(setting, text);
        showCount();
      };
      return drawField(setting, {
        text: draft.textOf(setting),
        fault: draft.faults.get(setting.key),
        onInput,
      });
    });
    const copy = {
      type: "button",
      id: `copy-${group}`,
      onclick: () => redraw(() => draft.copyToAll(settings)),
    };
    return settings.length > 0 && card(
      groupNames[group as keyof typeof GROUPS],
      COPYABLE.includes(group) && h("button", { class: "quiet small", ...copy }, t.copy),
      h("div", { class: "fields" }, fields),
    );
  }

  function drawSection(id: string, title: string): HTMLElement {
    const choose = {
      type: "button",
      id: `section-${id}`,
      value: id,
      onclick: () => redraw(() => shownId = id),
    };
    const name = h("span", { class: "truncate" }, title);
    return h("button", { class: "quiet", "aria-current": id === shownId, ...choose }, name);
  }

  function redraw(change?: () => void): void {
    change?.();
    const focusedId = document.activeElement?.id;
    const channels = draft.saved.settings.filter(({ key }) => splitKey(key).name === "title")
      .map(({ key, value }) =>
        drawSection(splitKey(key).channelId, String(value ?? splitKey(key).channelId))
      );
    fill(sections, drawSection("", t.station), channels, add);
    const reload = h(
      "button",
      { type: "button", id: "reload", class: "small", onclick: reloadFile },
      t.reload,
    );
    const file = card(
      t.file,
      reload,
      h("code", {}, draft.saved.file),
      h("p", { class: "muted" }, t.fileText),
    );
    fill(
      groups,
      sourceCard(known, shownId, signal, showAfresh),
      Object.entries(GROUPS).map(drawGroup),
      !shownId && file,
    );
    showCount();
    if (focusedId) document.getElementById(focusedId)?.focus();
  }

  function reloadFile(): void {
    api("/api/settings/reload", { method: "POST" }).then(() => showAfresh(shownId)).then(
      () => toast(t.reloaded),
      showError,
    );
  }

  async function save(): Promise<void> {
    if (!await confirmRetention()) return;
    const isSaved = await draft.save();
    if (isSaved) known = await fetchChannelSetup(signal);
    const [faultyKey] = draft.faults.keys();
    redraw(() => shownId = isSaved ? shownId : splitKey(faultyKey).channelId);
    toast(isSaved ? t.applied : t.refused, isSaved ? "ok" : "danger");
    if (!isSaved) document.getElementById(faultyKey)?.focus();
  }

  const onsubmit = (event: Event): void => {
    event.preventDefault();
    save().catch(showError);
  };
  const cards = h("datalist", { id: CARD_LIST_ID });
  if (draft.saved.settings.some(({ key }) => key.endsWith(".source.device"))) {
    api<{ devices: string[] }>("/api/settings/devices", { signal })
      .then(({ devices }) => fill(cards, devices.map((value) => h("option", { value }))), showError);
  }
  redraw();
  if (known.channels.length === 0 && known.roots.length > 0) addChannel();
  const saveBar = h("div", { class: "card row save-bar" }, status, discard, apply);
  return h(
    "form",
    { class: "settings", onsubmit },
    sections,
    h("div", { class: "stack" }, groups, saveBar),
    cards,
  );
}
