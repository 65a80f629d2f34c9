import type { ProgrammeJson } from "../../routes/deliver/programmes.ts";
import { openDialog } from "../ui/dialog.ts";
import { field, fill, h } from "../ui/dom.ts";
import { icon } from "../ui/icons.ts";
import { messages } from "../ui/messages.ts";
import { checkBox, choice, createForm, textBox } from "../ui/form.ts";
import { checkDays, type SlotContext, slotEditor } from "./slots.ts";
import { common, outputs } from "./words.ts";

const t = messages({
  addSlot: ["Add a slot", "放送枠を追加"],
  output: ["Output", "出力"],
  format: ["Format", "形式"],
  stored: ["As recorded", "録音のまま"],
  weekly: ["A week on one disc", "一週間分を一枚"],
  more: ["Padding and levels", "前後の余白と音量"],
  pad_before: ["Padding before", "前の余白"],
  pad_after: ["Padding after", "後ろの余白"],
  gain: ["Gain (dB)", "音量 (dB)"],
  maximize: ["Maximize (dB)", "マキシマイズ (dB)"],
  loudness: ["Loudness (LUFS)", "ラウドネス (LUFS)"],
  reencodes: [
    "A level option makes the file be encoded again.",
    "音量を操作するとファイルは再エンコードされます。",
  ],
});

/** What the editor is opened with. */
export interface ProgrammeEdit {
  readonly title: string;
  readonly labels: readonly string[];
  readonly slots: SlotContext;
  /** Without it, a new programme. */
  readonly programme?: ProgrammeJson;
  save(programme: ProgrammeJson): Promise<void>;
}

function slotList(draft: ProgrammeJson, context: SlotContext): HTMLElement {
  const list = h("div", { class: "stack" });
  function draw(): void {
    const remover = (index: number) => (): void => {
      draft.slots.splice(index, 1);
      draw();
      adder.focus();
    };
    const { slots } = draft;
    fill(
      list,
      slots.map((slot, index) =>
        slotEditor(slot, index, context, slots.length > 1 ? remover(index) : undefined)
      ),
    );
  }
  function add(): void {
    draft.slots.push({ channel: draft.slots.at(-1)!.channel, days: [], from: "", to: "" });
    draw();
    list.lastElementChild!.querySelector("select")!.focus();
  }
  const adder = h("button", { type: "button", onclick: add }, icon("plus"), t.addSlot);
  draw();
  return h("div", { class: "stack" }, list, h("div", {}, adder));
}

function outputFields(draft: ProgrammeJson): HTMLElement {
  const place = h("div", { class: "contents" });
  function draw(): void {
    if ((draft.output ?? "file") === "file") {
      draft.weekly = draft.copies = undefined;
      const formats = { "": t.stored, mp3: "MP3", wav: "WAV" };
      return fill(
        place,
        field(t.format, choice(formats, draft.format ?? "", (key) => draft.format = key || undefined)),
      );
    }
    draft.format = undefined;
    const count = { type: "number", min: 1, max: 999, required: true };
    fill(place, [
      field(common.copies, textBox(draft.copies ?? 1, (text) => draft.copies = Number(text), count)),
      checkBox(t.weekly, !!draft.weekly, (isChecked) => draft.weekly = isChecked || undefined),
    ]);
  }
  const select = choice(outputs, draft.output ?? "file", (output) => {
    draft.output = output;
    draw();
  });
  draw();
  return h("div", { class: "fields thirds" }, field(t.output, select), place);
}

function moreFields(draft: ProgrammeJson): HTMLElement {
  const [paddings, levels] = [["pad_before", "pad_after"], ["gain", "maximize", "loudness"]] as const;
  const boxes = [
    paddings.map((key) =>
      field(t[key], textBox(draft[key], (text) => draft[key] = text || undefined, { placeholder: "0s" }))
    ),
    levels.map((key) =>
      field(
        t[key],
        textBox(draft[key], (text) => draft[key] = text ? Number(text) : undefined, {
          type: "number",
          step: "any",
        }),
      )
    ),
  ];
  const open = [...paddings, ...levels].some((key) => draft[key] !== undefined);
  return h(
    "details",
    { open },
    h("summary", {}, t.more),
    h("div", { class: "fields fifths" }, boxes),
    h("small", {}, t.reencodes),
  );
}

/** Opens the editor of one programme. Settings that it has no control for stay as they are. */
export function editProgramme({ title, labels, slots, programme, save }: ProgrammeEdit): void {
  const draft: ProgrammeJson = structuredClone(programme) ??
    { fields: [], slots: [{ channel: Object.keys(slots.channels)[0], days: [], from: "", to: "" }] };
  const names = labels.map((_, index) => draft.fields[index] ?? "");
  async function submit(): Promise<void> {
    checkDays(draft.slots);
    await save({ ...draft, fields: names.slice(0, names.findLastIndex(Boolean) + 1) });
    dialog.close();
  }
  const nameFields = labels.map((label, index) =>
    field(
      label,
      textBox(names[index], (text) => names[index] = text.trim(), { required: index === 0, maxlength: 200 }),
    )
  );
  const dialog = openDialog(
    title,
    createForm({ label: common.save, submit }, [
      h("div", { class: "fields thirds" }, nameFields),
      slotList(draft, slots),
      outputFields(draft),
      moreFields(draft),
    ]),
  );
  dialog.classList.add("wide", "programme");
  dialog.querySelector("input")!.focus();
}
