// The sound cards that a channel can be given.
import { type Card, findCard, listCards } from "../../devices/portaudio.ts";
import { cardLabel } from "../../devices/portaudio_cards.ts";
import { AircheckError } from "../../base/errors.ts";
import { isSameCard } from "../../record/sources/same_card.ts";
import type { Settings } from "../../settings/schema.ts";
import type { CardJson } from "./json_types.ts";

function cardNamed(cards: readonly Card[], text: string): Card | undefined {
  try {
    return findCard(cards, text);
  } catch (error) {
    if (!(error instanceof AircheckError)) throw error;
  }
}

/** ALSA's numbers change when a card is plugged in again, so they are left out where the rest is enough. */
function lastingName(cards: readonly Card[], card: Card): string {
  return [card.name.replace(/ \(hw:\d+,\d+\)$/, ""), card.name]
    .find((name) => cardNamed(cards, name) === card) ?? cardLabel(card);
}

/** Those of `cards`, then those that channels name and that are held or unplugged. */
export function describeCards(cards: readonly Card[], { channels }: Pick<Settings, "channels">): CardJson[] {
  const users = Object.entries(channels).flatMap(([id, { source }]) =>
    source?.device ? [{ id, device: source.device, inputs: source.inputs ?? [1, 2] }] : []
  );
  const listed = cards.map((card): CardJson => {
    const own = users.filter(({ device }) => cardNamed(cards, device) === card);
    const isAlsa = card.hostApi === "ALSA";
    const isPlugIn = isAlsa && !card.name.includes("(hw:");
    return {
      // Channels share a capture only if they name the card alike.
      device: own.at(0)?.device ?? lastingName(cards, card),
      label: cards.every(({ hostApi }) => hostApi === card.hostApi) ? card.name : cardLabel(card),
      inputs: isPlugIn ? null : card.inputs,
      has_meters: own.length === 0 || isPlugIn ||
        /^(MME|Windows (WASAPI|DirectSound)|Core Audio)/.test(card.hostApi),
      channels: own.map(({ id, inputs }) => ({ id, inputs })),
    };
  });
  const missing = Map.groupBy(
    users.filter(({ device }) => !cardNamed(cards, device)),
    ({ device }) => device.toLowerCase(),
  );
  return listed.concat([...missing.values()].map((own) => ({
    device: own[0].device,
    label: own[0].device,
    inputs: null,
    has_meters: false,
    channels: own.map(({ id, inputs }) => ({ id, inputs })),
  })));
}

/** The sound cards as they are now. */
export async function surveyCards(settings: Settings): Promise<CardJson[]> {
  return describeCards(await listCards(), settings);
}

/** Throws unless `device` is one of the cards, and may be opened for its meters. */
export async function checkMeters(settings: Settings, device: string): Promise<void> {
  const card = (await surveyCards(settings)).find((card) => isSameCard(card.device, device));
  if (!card) throw new AircheckError("not-found", `There is no sound card "${device}"`);
  if (!card.has_meters) throw new AircheckError("conflict", `"${device}" is kept for the recorder`);
}
