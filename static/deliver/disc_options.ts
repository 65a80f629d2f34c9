import { type Child, field, h } from "../ui/dom.ts";
import { messages } from "../ui/messages.ts";
import { checkBox, choice, textBox } from "../ui/form.ts";
import type { Makers } from "./order.ts";
import { common, outputs } from "./words.ts";
import type { Working } from "./working_list.ts";

const t = messages({
  kind: ["Kind", "種類"],
  action: ["The robot is to", "パブリッシャーの動作"],
  numbers: ["Print track numbers", "トラック番号を印字"],
  clears: ["Clear the list once it is sent", "作成後にリストをクリア"],
});

const actions = messages({
  both: ["Burn and print", "書き込みと印字"],
  burn: ["Burn only", "書き込みのみ"],
  print: ["Print only", "印字のみ"],
});

/** The controls for the disc as a whole. They change `working` in place, and then call `onChange`. */
export function discOptions(
  working: Working,
  labels: readonly string[],
  makers: Makers,
  onChange: () => void,
): Child {
  const { list } = working;
  const change = (values: Partial<Working["list"]>): void => {
    Object.assign(list, values);
    onChange();
  };
  const retitle = (index: number, text: string): void =>
    change({ titles: labels.map((_, at) => at === index ? text : list.titles[at] ?? "") });
  const hasMachine = makers.isAdmin && (makers.drive || !!makers.ptburn);
  const printer = makers.isAdmin && makers.ptburn?.label ? makers.ptburn : undefined;
  const kinds = { audio: outputs.audio_disc, data: outputs.data_disc };
  return [
    h("div", { class: "fields" }, [
      labels.map((label, index) =>
        field(label, textBox(list.titles[index], (text) => retitle(index, text), { maxlength: 200 }))
      ),
      field(t.kind, choice(kinds, list.kind, (kind) => change({ kind }))),
      hasMachine && field(
        common.copies,
        textBox(list.copies, (text) => change({ copies: Number(text) || 1 }), {
          type: "number",
          min: 1,
          max: 999,
        }),
      ),
      printer && field(t.action, choice(actions, list.action ?? "both", (action) => change({ action }))),
    ]),
    hasMachine && h("div", { class: "row" }, [
      printer && checkBox(t.numbers, list.numbers ?? printer.numbers, (numbers) => change({ numbers })),
      checkBox(t.clears, working.clearsAfterOrder, (isChecked) => {
        working.clearsAfterOrder = isChecked;
        onChange();
      }),
    ]),
  ];
}
