// The notes and holds of the channel on screen, beside the player and on its timeline.
import type { SessionJson } from "../../routes/access/session.ts";
import type { NoteKind } from "../../src/archive/notes/note_file.ts";
import { fold } from "../../src/asrun/fold.ts";
import { messageOf } from "../../src/base/errors.ts";
import type { NoteJson, NotesJson } from "../../src/station/notes.ts";
import { broadcastDate, daySpan } from "../../src/time/broadcast_day.ts";
import { SECOND_MS, type Span } from "../../src/time/span.ts";
import { signInUrl } from "../console/account.ts";
import type { Panel, PlayerHandle } from "../player/panel.ts";
import { api } from "../ui/api.ts";
import { iconButton } from "../ui/button.ts";
import { confirmAction } from "../ui/dialog.ts";
import { field, fill, h, loadStyle } from "../ui/dom.ts";
import { checkBox, openForm } from "../ui/form.ts";
import { messages } from "../ui/messages.ts";
import { poll } from "../ui/page.ts";
import { badge } from "../ui/table.ts";
import { clockText, dateTimeText } from "../ui/time_text.ts";
import { showError } from "../ui/toast.ts";
import { kindWords, noteLabel } from "./words.ts";

const t = messages({
  title: ["Notes", "メモ"],
  note: ["Add a note", "メモを追加"],
  hold: ["Put on hold", "保全する"],
  noteField: ["Note", "メモ"],
  holdField: ["What it is held for", "保全の理由"],
  holdHint: [
    "No rule deletes this span or its logs until the hold is removed.",
    "保全を解除するまで、この範囲の録音とログは削除されません。",
  ],
  needsRange: ["Set IN and OUT first.", "先に IN と OUT を設定してください。"],
  signIn: ["Sign in to add a note", "サインインしてメモを追加"],
  search: ["Search the notes of every day", "すべての日のメモを検索"],
  everyDay: ["Every day", "すべての日"],
  none: ["No notes or holds.", "メモと保全はありません。"],
  more: [(count: number) => `and ${count} more`, (count: number) => `ほか ${count} 件`],
  remove: ["Remove", "削除"],
  removeNote: ["Remove the note", "メモを削除"],
  removeHold: ["Remove the hold", "保全を解除"],
  holdWarning: [
    "Recordings that only this hold keeps are then deleted at once.",
    "保存期間を過ぎた録音は、解除するとすぐに削除されます。",
  ],
});

const KINDS: readonly NoteKind[] = ["hold", "note"];
const MAX_LISTED = 200;
/** Others add notes too. */
const REFRESH_MS = 30 * SECOND_MS;

function spanOf({ from, to }: NoteJson): Span {
  return { fromMs: Date.parse(from), toMs: Date.parse(to) };
}

/** The notes panel. */
export async function createPanel(player: PlayerHandle): Promise<Panel> {
  const { user } = await api<SessionJson>("/api/session");
  loadStyle("notes/panel.css");
  const { calendar } = player;
  const isAdmin = user?.role === "admin";
  const list = h("div");
  const words = h("input", {
    type: "search",
    placeholder: t.search,
    "aria-label": t.search,
    oninput: () => draw(),
  });
  let found: NotesJson = { entries: [], problems: [] };
  let showsEveryDay = false;
  let asking = new AbortController();

  function spanText({ fromMs, toMs }: Span): string {
    const isSameDay = broadcastDate(fromMs, calendar) === broadcastDate(toMs, calendar);
    return `${dateTimeText(fromMs, calendar)} – ${(isSameDay ? clockText : dateTimeText)(toMs, calendar)}`;
  }

  async function load(): Promise<void> {
    asking.abort();
    const { signal } = asking = new AbortController();
    const path = `/api/channels/${player.state.channelId}`;
    const answers = await Promise.all(KINDS.map((kind) => api<NotesJson>(`${path}/${kind}s`, { signal })))
      .catch((error): NotesJson[] => [{ entries: found.entries, problems: [messageOf(error)] }]);
    const fresh = {
      entries: answers.flatMap(({ entries }) => entries).sort((a, b) => spanOf(a).fromMs - spanOf(b).fromMs),
      problems: answers.flatMap(({ problems }) => problems),
    };
    // Drawing the list anew would lose the focus.
    if (signal.aborted || JSON.stringify(fresh) === JSON.stringify(found)) return;
    found = fresh;
    draw();
  }

  function add(kind: NoteKind): void {
    const { channelId, playheadMs } = player.state;
    const span = player.range() ?? (kind === "note" && { fromMs: playheadMs, toMs: playheadMs + SECOND_MS });
    if (!span) return showError(t.needsRange);
    const [from, to] = [span.fromMs, span.toMs].map((timeMs) => new Date(timeMs).toISOString());
    const submit = ({ text }: Record<string, string>): Promise<void> =>
      api(`/api/channels/${channelId}/${kind}s`, { body: { from, to, text } }).then(load);
    const input = h("input", { name: "text", required: true, maxlength: 2000, autocomplete: "off" });
    openForm(
      t[kind],
      { label: t[kind], submit },
      h("p", {}, `${player.channelTitle(channelId)}, ${spanText(span)}`),
      kind === "hold" ? field(t.holdField, input, t.holdHint) : field(t.noteField, input),
    );
  }

  async function remove(note: NoteJson, label: string): Promise<void> {
    const question = `${noteLabel(note)}${note.kind === "hold" ? ` — ${t.holdWarning}` : ""}`;
    if (!await confirmAction(label, question, t.remove)) return;
    await api(`/api/channels/${note.channel}/${note.kind}s/${encodeURIComponent(note.id)}`, {
      method: "DELETE",
    });
    await load();
  }

  function drawRow(note: NoteJson): HTMLElement {
    const span = spanOf(note);
    const play = (): void => {
      player.play(span.fromMs);
      player.setRange(span);
    };
    const label = note.kind === "hold" ? t.removeHold : t.removeNote;
    return h("li", {}, [
      h("div", { class: "row" }, [
        badge(kindWords[note.kind], note.kind === "hold" ? "warn" : "info"),
        h("button", { class: "quiet small when", onclick: play }, spanText(span)),
        (isAdmin || (note.kind === "note" && note.by === user?.name)) &&
        iconButton("close", label, {
          class: "quiet square small push",
          onclick: () => remove(note, label).catch(showError),
        }),
      ]),
      h("p", {}, note.text),
      h("small", {}, `${note.by} ${dateTimeText(Date.parse(note.created), calendar)}`),
    ]);
  }

  function draw(): void {
    const day = daySpan(player.state.date, calendar);
    const ofDay = found.entries.filter((note) =>
      spanOf(note).fromMs < day.toMs && spanOf(note).toMs > day.fromMs
    );
    const terms = fold(words.value).split(/\s+/).filter((term) => term !== "");
    const shown = (showsEveryDay || terms.length > 0 ? found.entries : ofDay)
      .filter(({ text }) => terms.every((term) => fold(text).includes(term)));
    fill(list, [
      found.problems.map((problem) => h("p", { class: "banner danger" }, problem)),
      shown.length === 0
        ? h("p", { class: "empty" }, t.none)
        : h("ul", {}, shown.slice(0, MAX_LISTED).map(drawRow)),
      shown.length > MAX_LISTED && h("small", {}, t.more(shown.length - MAX_LISTED)),
    ]);
    const marks = ofDay.map((note) => ({
      ...spanOf(note),
      label: noteLabel(note),
      isHighlighted: true,
      isHold: note.kind === "hold",
    }));
    player.setMarks("holds", marks.filter(({ isHold }) => isHold));
    player.setMarks("notes", marks.filter(({ isHold }) => !isHold));
  }

  player.watch(["channelId"], () => {
    found = { entries: [], problems: [] };
    load();
  });
  player.watch(["channelId", "date"], draw);
  poll(new AbortController().signal, REFRESH_MS, load);
  const actions = h("div", { class: "row" }, [
    user
      ? h("button", { class: "small", onclick: () => add("note") }, t.note)
      : h("a", { href: signInUrl() }, t.signIn),
    isAdmin && h("button", { class: "small", onclick: () => add("hold") }, t.hold),
    checkBox(t.everyDay, false, (isChecked) => {
      showsEveryDay = isChecked;
      draw();
    }),
  ]);
  return { title: t.title, element: h("div", { class: "notes-panel" }, actions, words, list) };
}
