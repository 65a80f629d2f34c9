import { messageOf } from "../../src/base/errors.ts";
import type { BackupsJson, PlanJson } from "../../src/replicate/backup/json_types.ts";
import { addDays, broadcastDate } from "../../src/time/broadcast_day.ts";
import { api } from "../ui/api.ts";
import type { Display } from "../ui/display.ts";
import { field, fill, h } from "../ui/dom.ts";
import { checkBox } from "../ui/form.ts";
import { fileList } from "./file_list.ts";
import { t } from "./words.ts";

/** The form that lists a backup's files and starts it. */
export function backupForm(
  { channels, defaults, places }: BackupsJson,
  display: Display,
  onStarted: (state: BackupsJson) => void,
): HTMLFormElement {
  const yesterday = addDays(broadcastDate(display.nowMs(), display.calendar), -1);
  const channel = h(
    "select",
    { required: true },
    channels.map(({ id, title }) => h("option", { value: id }, title)),
  );
  const [from, to] = [0, 1].map(() => h("input", { type: "date", required: true, value: yesterday }));
  const destsOf = (id: string): string[] =>
    places.map((place) => place.replace(/[/\\]*$/, place.includes("\\") ? "\\" : "/") + id);
  const dest = h("input", { required: true, spellcheck: "false", list: "backup-places" });
  const offered = h("datalist", { id: "backup-places" });
  const choices = {
    neighbours: defaults.neighbours,
    readBack: defaults.compare === "hash",
    logs: defaults.logs,
  };
  const buttons = [
    h("button", { value: "list" }, t.list),
    h("button", { class: "primary", value: "start" }, t.start),
  ];
  const files = h("div");
  const error = h("p", { class: "error", role: "alert" });
  let excluded = new Set<string>();

  const offerPlaces = (): void => {
    const dests = destsOf(channel.value);
    dest.value = channels[channel.selectedIndex].dest ?? dests[0];
    fill(offered, dests.map((value) => h("option", { value })));
  };
  offerPlaces();
  channel.onchange = offerPlaces;
  from.onchange = () => to.value = to.value < from.value ? from.value : to.value;

  const forgetList = (): void => {
    excluded = new Set();
    fill(files);
  };

  async function submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    const body = {
      channel: channel.value,
      from: from.value,
      to: to.value,
      dest: dest.value.trim(),
      neighbours: choices.neighbours,
      compare: choices.readBack ? "hash" : "size",
      logs: choices.logs,
    };
    fill(error);
    for (const button of buttons) button.disabled = true;
    try {
      if (event.submitter === buttons[1]) {
        onStarted(await api<BackupsJson>("/api/backups", { body: { ...body, exclude: [...excluded] } }));
        forgetList();
      } else {
        const plan = await api<PlanJson>("/api/backups/plan", { body });
        fill(files, fileList(plan, display.calendar, excluded = new Set()));
      }
    } catch (cause) {
      fill(error, messageOf(cause));
    } finally {
      for (const button of buttons) button.disabled = false;
      event.submitter?.focus();
    }
  }

  // A list stands for the choices that it was made with, and only those that pick the files outdate it.
  for (const input of [channel, from, to]) input.addEventListener("change", forgetList);
  const check = (key: keyof typeof choices): HTMLElement =>
    checkBox(t[key], choices[key], (isChecked) => {
      choices[key] = isChecked;
      if (key !== "readBack") forgetList();
    });
  return h(
    "form",
    { class: "stack", onsubmit: submit },
    h("div", { class: "fields" }, field(t.channel, channel), field(t.from, from), field(t.to, to)),
    field(t.dest, dest, t.destHint(places.join(", "))),
    offered,
    h(
      "div",
      { class: "row" },
      check("neighbours"),
      check("readBack"),
      check("logs"),
    ),
    files,
    h("div", { class: "row" }, buttons, error),
  );
}
