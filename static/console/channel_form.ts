// The fields of a channel, for the set-up page and for the console's dialogs.
import type { ChannelSetupJson, ChannelsSetupJson } from "../../src/station/preview/json_types.ts";
import { ApiError } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { field, fill, h } from "../ui/dom.ts";
import { createKeeping } from "./channel_keeping.ts";
import { t } from "./channel_words.ts";
import { createCardPane, type SourcePane } from "./source_card.ts";
import type { Asking } from "./source_preview.ts";
import { createStreamPane } from "./source_stream.ts";

/** The parts of the form, for the caller to lay out. */
export interface ChannelForm {
  readonly names: HTMLElement;
  readonly source: HTMLElement;
  readonly keeping: HTMLElement | false;
  /** Gives `send` the channel. If its folder holds files, it asks the user and sends it again. */
  submit<T>(send: (channel: object) => Promise<T>): Promise<T>;
}

const KINDS = ["device", "url", "tone"] as const;
type Kind = typeof KINDS[number];

function freeId(channels: readonly ChannelSetupJson[], number: number = 1): string {
  return channels.some(({ id }) => id.toLowerCase() === `ch${number}`)
    ? freeId(channels, number + 1)
    : `ch${number}`;
}

async function sendAsking<T>(send: (channel: object) => Promise<T>, channel: object): Promise<T> {
  try {
    return await send(channel);
  } catch (error) {
    const folder = error instanceof ApiError && error.problem.folder_in_use;
    if (!folder) throw error;
    if (!await confirmAction(t.reuseTitle, t.reuseText(String(folder)), t.reuse)) {
      throw new Error(t.notReused);
    }
    return await send({ ...channel, reuse_folder: true });
  }
}

/** The form for a new channel, or for changing `present`. */
export function createChannelForm(
  { roots, channels }: ChannelsSetupJson,
  asking: Asking,
  present?: ChannelSetupJson,
): ChannelForm {
  const title = h("input", { maxlength: 200, value: present?.title ?? (channels.length > 0 ? "" : t.onAir) });
  const id = h("input", {
    required: true,
    disabled: !!present,
    value: present?.id ?? freeId(channels),
    pattern: String.raw`[A-Za-z0-9][\w\-]{0,39}`,
    title: t.idRule,
    autocapitalize: "none",
    spellcheck: "false",
  });
  const keeping = present ? undefined : createKeeping(roots);
  const elsewhere = roots.filter(({ path }) => present?.folders[0].slice(0, -present.id.length - 1) !== path);
  const move = h(
    "select",
    {},
    h("option", { value: "" }, t.samePlace),
    elsewhere.map(({ path }) => h("option", { value: path }, path)),
  );
  const copyBitrate = (): number | undefined => kind === "url" ? stream.copyBitrate() : undefined;
  const stream = createStreamPane(asking, () => keeping?.update(copyBitrate()), present);
  const panes: Record<Kind, SourcePane> = {
    device: createCardPane(asking, channels, present),
    url: stream,
    tone: { element: h("p", { class: "muted" }, t.toneText), open: () => {}, value: () => ({ tone: true }) },
  };
  const buttons = KINDS.map((each) => h("button", { type: "button", onclick: () => show(each) }, t[each]));
  const pane = h("div");
  let kind: Kind;
  let showing = new AbortController();

  function show(wanted: Kind): void {
    kind = wanted;
    showing.abort();
    showing = new AbortController();
    buttons.forEach((button, index) => button.ariaPressed = String(KINDS[index] === kind));
    fill(pane, panes[kind].element);
    panes[kind].open(AbortSignal.any([asking.signal, showing.signal]));
    keeping?.update(copyBitrate());
  }

  function value(): object {
    const common = { title: title.value, source: panes[kind].value() };
    if (keeping) return { id: id.value, ...common, ...keeping.value() };
    const format = copyBitrate() !== undefined ? "copy" : present!.format === "copy" ? "mp3" : undefined;
    return { ...common, format, root: move.value || undefined };
  }

  show(KINDS.find((each) => each === present?.kind) ?? "device");
  return {
    names: h("div", { class: "pair" }, field(t.title, title), field(t.id, id, t.idHint)),
    source: h(
      "div",
      { class: "stack source" },
      h("div", { class: "group", role: "group", "aria-label": t.source }, buttons),
      pane,
    ),
    keeping: keeping?.element ?? (elsewhere.length > 0 && field(t.place, move, t.moveHint)),
    submit: (send) => sendAsking(send, value()),
  };
}
