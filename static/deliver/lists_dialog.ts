import type { CutList } from "../../src/deliver/disc/cut_list.ts";
import type { SavedList } from "../../src/deliver/disc/saved_lists.ts";
import { api } from "../ui/api.ts";
import { confirmAction, openDialog } from "../ui/dialog.ts";
import { field, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { showError, toast } from "../ui/toast.ts";
import { saveUrl } from "./order.ts";
import { common } from "./words.ts";
import type { Working } from "./working_list.ts";

const t = messages({
  title: ["Saved lists", "保存したリスト"],
  load: ["Load", "読み込み"],
  none: ["No list has been saved.", "保存されたリストはありません。"],
  saveAs: ["Save this list as", "このリストに名前を付けて保存"],
  adminsOnly: ["An admin can save lists for everyone.", "リストの保存には管理者のサインインが必要です。"],
  saved: ["The list is saved.", "保存しました。"],
  replace: ["Replace", "上書き"],
  replacing: ["There is a list of that name already.", "同じ名前のリストがあります。"],
  removing: ["The list will be gone for everyone.", "このリストはすべてのユーザーから削除されます。"],
  export: ["Download this list as a file", "このリストをファイルに書き出す"],
});

function pathOf(name: string): string {
  return `/api/cut-lists/${encodeURIComponent(name.toWellFormed())}`;
}

/** Removes a saved list if the user agrees, and says whether they did. */
export async function removeSavedList(name: string): Promise<boolean> {
  if (!await confirmAction(name, t.removing, common.remove)) return false;
  await api(pathOf(name), { method: "DELETE" });
  return true;
}

function exportList({ list, name }: Working): void {
  const url = URL.createObjectURL(new Blob([JSON.stringify(list, null, 2)], { type: "application/json" }));
  saveUrl(url, `${name || "cut-list"}.json`);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** Shows the saved lists. `onChosen` gets one that has been loaded, or the working list once it is saved. */
export async function showLists(
  working: Working,
  isAdmin: boolean,
  onChosen: (name: string, list: CutList) => void,
): Promise<void> {
  const { lists } = await api<{ lists: SavedList[] }>("/api/cut-lists");
  function choose(name: string, list: CutList): void {
    dialog.close();
    onChosen(name, list);
  }
  function item({ name, list }: SavedList): HTMLElement {
    const remove = (): unknown => removeSavedList(name).then((isGone) => isGone && row.remove(), showError);
    const row: HTMLElement = h("li", { class: "row" }, [
      h("span", { class: "grow" }, name),
      h("button", { class: "small", onclick: () => choose(name, list) }, t.load),
      isAdmin && h("button", { class: "small", onclick: remove }, common.remove),
    ]);
    return row;
  }
  async function save(event: Event): Promise<void> {
    event.preventDefault();
    const name = nameBox.value.trim();
    const isTaken = name !== working.name && lists.some((saved) => saved.name === name);
    if (isTaken && !await confirmAction(name, t.replacing, t.replace)) return;
    choose(name, await api<CutList>(pathOf(name), { method: "PUT", body: working.list }));
    toast(t.saved);
  }
  const nameBox = h("input", { value: working.name, required: true, maxlength: 100, pattern: ".*[^. ].*" });
  const saver = h("form", { class: "saver", onsubmit: (event) => save(event).catch(showError) }, [
    field(t.saveAs, nameBox),
    h("button", { class: "primary" }, common.save),
  ]);
  const dialog = openDialog(t.title, [
    lists.length > 0
      ? h("ul", { class: "saved-lists" }, lists.map(item))
      : h("p", { class: "empty" }, t.none),
    working.list.tracks.length > 0 && [
      isAdmin ? saver : h("small", {}, t.adminsOnly),
      h("footer", {}, h("button", { class: "quiet", onclick: () => exportList(working) }, t.export)),
    ],
  ]);
}
