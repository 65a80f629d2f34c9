// The saved spots, of which any number can be ticked for a search.
import type { SpotJson } from "../../src/spots/library.ts";
import { api } from "../ui/api.ts";
import { iconButton } from "../ui/button.ts";
import { confirmAction } from "../ui/dialog.ts";
import { field, fill, h } from "../ui/dom.ts";
import { checkBox, openForm } from "../ui/form.ts";
import { messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";

const t = messages({
  saved: ["Saved spots", "登録済みの素材"],
  find: ["Find the ticked spots", "選択した素材を検索"],
  seconds: [(seconds: number) => `${seconds} s`, (seconds: number) => `${seconds} 秒`],
  remove: ["Remove", "削除"],
  removeSpot: [(name: string) => `Remove the spot ${name}`, (name: string) => `素材 ${name} を削除`],
  save: ["Save the spot", "素材を登録"],
  name: ["Name", "名前"],
  taken: ["There is already a spot of that name.", "同じ名前の素材がすでにあります。"],
});

/** The list, and a button that saves the audio of a search under a name. */
export interface SavedSpots {
  readonly element: HTMLElement;
  saveButton(searchId: string, suggestedName: string): HTMLElement;
}

/** Builds the list, which stays hidden while it is empty. */
export function createSavedSpots(isAdmin: boolean, onFind: (names: string[]) => void): SavedSpots {
  const ticked = new Set<string>();
  const list = h("div", { class: "saved", role: "group", "aria-label": t.saved });
  const find = h("button", { class: "small", disabled: true, onclick: () => onFind([...ticked]) }, t.find);
  const element = h("div", { class: "saved-spots", hidden: true }, list, find);

  function tick(name: string, isTicked: boolean): void {
    if (isTicked) ticked.add(name);
    else ticked.delete(name);
    find.disabled = ticked.size === 0;
  }

  async function remove(name: string): Promise<void> {
    if (!await confirmAction(t.remove, t.removeSpot(name), t.remove)) return;
    await api(`/api/spots/${encodeURIComponent(name)}`, { method: "DELETE" });
    tick(name, false);
    await load();
  }

  async function load(): Promise<void> {
    const { spots } = await api<{ spots: SpotJson[] }>("/api/spots");
    element.hidden = spots.length === 0;
    fill(
      list,
      spots.map(({ name, seconds }) =>
        h("div", { class: "row" }, [
          checkBox(name, ticked.has(name), (isTicked) => tick(name, isTicked)),
          h("small", { class: "push" }, t.seconds(Math.round(seconds))),
          isAdmin && iconButton("close", t.removeSpot(name), {
            class: "quiet square small",
            onclick: () => remove(name).catch(showError),
          }),
        ])
      ),
    );
  }

  function saveButton(search: string, value: string): HTMLElement {
    const submit = ({ name }: Record<string, string>): Promise<void> =>
      api("/api/spots", { method: "POST", query: { search, name } }).then(load);
    const onclick = (): void => {
      const input = h("input", { name: "name", value, required: true, maxlength: 100, autocomplete: "off" });
      openForm(t.save, { label: t.save, submit, refusals: { 409: t.taken } }, field(t.name, input));
    };
    return h("button", { class: "small", onclick }, t.save);
  }

  load().catch(showError);
  return { element, saveButton };
}
