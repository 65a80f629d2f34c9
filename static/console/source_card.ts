// Choosing a sound card and its inputs, by their meters.
import { messageOf } from "../../src/base/errors.ts";
import type { CardJson, ChannelSetupJson } from "../../src/station/preview/json_types.ts";
import { api } from "../ui/api.ts";
import { iconButton } from "../ui/button.ts";
import { field, fill, h } from "../ui/dom.ts";
import { createMeter, type Meter } from "../ui/meter.ts";
import { showError } from "../ui/toast.ts";
import { t } from "./channel_words.ts";
import { type Asking, readingsOf } from "./source_preview.ts";

/** One kind of source in the channel form. */
export interface SourcePane {
  readonly element: HTMLElement;
  /** It is shown until `signal` aborts, and then lets go of its source. */
  open(signal: AbortSignal): void;
  /** The channel's `source`; undefined to keep the present one. Throws if there is none to give. */
  value(): object | undefined;
}

const MAX_INPUTS = 64;

/** `channels` name the inputs that are taken, and `present` is the one being changed. */
export function createCardPane(
  asking: Asking,
  channels: readonly ChannelSetupJson[],
  present?: ChannelSetupJson,
): SourcePane {
  let cards: readonly CardJson[] = [];
  let count = 2;
  let chosen = [present?.inputs?.at(0) ?? 1, present?.inputs?.at(-1) ?? 2];
  let [shown, metering] = [asking.signal, new AbortController()];
  const select = h("select", { class: "grow", onchange: () => choose([1, 2]) });
  const rows = h("div", { class: "inputs" });
  const note = h("p", { class: "row muted", role: "status" });
  const more = h(
    "button",
    { type: "button", class: "small", hidden: true, onclick: () => draw(count + 2) },
    t.moreInputs,
  );
  const card = (): CardJson | undefined => cards[select.selectedIndex];

  function drawRow(meter: Meter, index: number): HTMLElement[] {
    const input = index + 1;
    const users = card()!.channels.filter(({ inputs }) => inputs.includes(input))
      .map((user) => channels.find(({ id }) => id === user.id)?.title ?? user.id);
    const sides = [t.left, t.right].map((name, side) =>
      h("input", {
        type: "radio",
        name: `side-${side}`,
        "aria-label": `${name}: ${t.input(input)}`,
        checked: chosen[side] === input,
        onchange: () => chosen[side] = input,
      })
    );
    const label = h(
      "span",
      { class: "truncate" },
      t.input(input),
      users.length > 0 && h("small", {}, ` ${users.join(", ")}`),
    );
    return [label, meter.element, ...sides];
  }

  async function meter(meters: readonly Meter[]): Promise<void> {
    metering.abort();
    metering = new AbortController();
    const signal = AbortSignal.any([shown, metering.signal]);
    const { device, has_meters } = card()!;
    fill(note, has_meters ? t.inputsHint : t.held);
    if (!has_meters) return;
    let ending = t.metersPaused;
    try {
      for await (const { peak_db } of readingsOf({ device, input_count: count }, { ...asking, signal })) {
        peak_db!.forEach((peakDb, index) => meters[index].show([{ peakDb }]));
      }
    } catch (error) {
      ending = t.noMeters(messageOf(error));
    }
    for (const each of meters) each.show([]);
    if (signal.aborted) return;
    fill(
      note,
      ending,
      h("button", { type: "button", class: "small", onclick: () => meter(meters) }, t.again),
    );
  }

  function draw(inputCount: number): void {
    count = inputCount;
    const meters = Array.from({ length: count }, () => createMeter({ redLineDb: -9 }));
    fill(rows, ["", "", t.left, t.right].map((text) => h("small", {}, text)), meters.map(drawRow));
    more.hidden = card()!.inputs !== null || count >= MAX_INPUTS;
    meter(meters);
  }

  function choose(wanted: readonly number[]): void {
    const { inputs, channels: users } = card()!;
    chosen = wanted.map((input) => Math.min(input, inputs ?? input));
    draw(inputs ?? Math.max(2, ...chosen, ...users.flatMap((user) => user.inputs)));
  }

  async function look(): Promise<void> {
    metering.abort();
    fill(note, t.looking);
    const before = card()?.device;
    const signal = shown;
    const found = await api<{ cards: CardJson[]; error: string | null }>("/api/settings/cards", {
      ...asking,
      signal,
    });
    cards = found.cards;
    fill(select, cards.map(({ label }) => h("option", {}, label)));
    select.disabled = more.hidden = cards.length === 0;
    if (cards.length === 0) {
      fill(rows);
      return fill(note, t.noCards, " ", found.error);
    }
    const index = cards.findIndex(({ device, channels }) =>
      before ? device === before : channels.some(({ id }) => id === present?.id)
    );
    select.selectedIndex = Math.max(0, index);
    choose(index < 0 ? [1, 2] : chosen);
  }

  const again = iconButton("again", t.lookAgain, { class: "square", onclick: () => look().catch(showError) });
  return {
    element: h(
      "div",
      { class: "stack" },
      h("div", { class: "beside" }, field(t.device, select), again),
      rows,
      h("div", { class: "beside" }, note, more),
    ),
    open(signal): void {
      shown = signal;
      look().catch(showError);
    },
    value(): object {
      if (!card()) throw new Error(t.noCards);
      return { device: card()!.device, inputs: [...new Set(chosen)] };
    },
  };
}
