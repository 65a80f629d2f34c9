import type { ProgrammeJson, ProgrammesJson } from "../../routes/deliver/programmes.ts";
import { type Column, createTable } from "../ui/table.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { showError } from "../ui/toast.ts";
import { editProgramme } from "./programme_dialog.ts";
import { type SlotContext, slotText } from "./slots.ts";
import { common, outputs } from "./words.ts";

const t = messages({
  add: ["Add a programme", "番組を追加"],
  edit: ["Edit", "編集"],
  copy: ["Copy", "複製"],
  slots: ["Slots", "放送枠"],
  output: ["Output", "出力"],
  weekly: ["weekly", "週 1 枚"],
  none: ["No programme is scheduled.", "登録されている番組はありません。"],
  removing: [
    "It will not be made again. What has been made stays.",
    "今後は作成されません。作成済みのファイルは残ります。",
  ],
});

const PATH = "/api/merge/programmes";

/** The table of programmes, and the button that adds one. */
export interface Schedule {
  readonly table: HTMLElement;
  readonly adder: HTMLElement;
  /** The first fields. */
  names(): string[];
  load(): Promise<void>;
}

type Row = { readonly programme: ProgrammeJson; readonly index: number };

function outputText({ output = "file", copies = 1, weekly }: ProgrammeJson): string {
  return `${outputs[output]}${output !== "file" && copies > 1 ? ` × ${copies}` : ""}${
    weekly ? `, ${t.weekly}` : ""
  }`;
}

/** The schedule. `onChange` is called after each change to it. */
export function createSchedule(
  { labels, slots, isAdmin }: { labels: readonly string[]; slots: SlotContext; isAdmin: boolean },
  onChange: () => void,
): Schedule {
  let shown: ProgrammesJson = { revision: "", programmes: [] };
  function show(schedule: ProgrammesJson): void {
    shown = schedule;
    table.show(schedule.programmes.map((programme, index) => ({ programme, index })));
  }
  /** Call it before asking the user, so that a change made elsewhere meanwhile is noticed. */
  function changer(
    method: "PUT" | "DELETE" | "POST",
    index?: number,
  ): (body?: ProgrammeJson) => Promise<void> {
    const query = index === undefined ? {} : { revision: shown.revision };
    return async (body) => {
      show(
        await api<ProgrammesJson>(index === undefined ? PATH : `${PATH}/${index}`, { method, body, query }),
      );
      onChange();
    };
  }
  function open(title: string, programme?: ProgrammeJson, index?: number): void {
    editProgramme({
      title,
      labels,
      slots,
      programme,
      save: changer(index === undefined ? "POST" : "PUT", index),
    });
  }
  async function remove({ programme, index }: Row): Promise<void> {
    const change = changer("DELETE", index);
    if (await confirmAction(programme.fields[0], t.removing, common.remove)) await change();
  }
  const actions: Column<Row> = [common.actions, (row) =>
    h("div", { class: "row" }, [
      h("button", {
        class: "small",
        onclick: () => open(row.programme.fields[0], row.programme, row.index),
      }, t.edit),
      h("button", { class: "small", onclick: () => open(t.add, row.programme) }, t.copy),
      h("button", { class: "small", onclick: () => remove(row).catch(showError) }, common.remove),
    ]), "short actions"];
  const table = createTable<Row>([
    ...labels.map((label, at): Column<Row> => [label, ({ programme }) => programme.fields[at], "long"]),
    [t.slots, ({ programme }) => programme.slots.map((slot) => h("div", {}, slotText(slot, slots)))],
    [t.output, ({ programme }) => outputText(programme)],
    ...isAdmin ? [actions] : [],
  ], t.none);
  return {
    table: table.element,
    adder: h("button", { class: "primary", onclick: () => open(t.add) }, icon("plus"), t.add),
    names: () => [...new Set(shown.programmes.map(({ fields }) => fields[0]))],
    load: async () => show(await api<ProgrammesJson>(PATH)),
  };
}
