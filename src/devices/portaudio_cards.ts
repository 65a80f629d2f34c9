import { AircheckError } from "../base/errors.ts";

/** A sound card's inputs, as one of the system's audio interfaces offers them. */
export interface Card {
  readonly name: string;
  /** Such as ALSA, Core Audio, MME or Windows WASAPI. One card may be offered by several. */
  readonly hostApi: string;
  readonly inputs: number;
  /** Its own choice. It may take others. */
  readonly sampleRate: number;
}

/** A card's name with its interface, which tells apart the ways to one card. */
export function cardLabel({ name, hostApi }: Card): string {
  return `${name} [${hostApi}]`;
}

function plain(text: string): string {
  return text.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
}

/** The card of that name, or the only one that has it as a part, through the first interface that offers it. */
export function findCard<T extends Card>(cards: readonly T[], text: string): T {
  const wanted = plain(text);
  const matches = [
    cards.filter((card) => plain(card.name) === wanted || plain(cardLabel(card)) === wanted),
    cards.filter((card) => plain(cardLabel(card)).includes(wanted)),
  ].find((found) => found.length > 0) ?? [];
  const rivals = matches.filter((card) => card.hostApi === matches[0].hostApi);
  if (rivals.length === 1) return rivals[0];
  const names = (some: readonly Card[]): string =>
    [...new Set(some.map((card) => `"${card.name}"`))].join(", ");
  throw new AircheckError(
    "invalid",
    rivals.length > 1
      ? `"${text}" fits several sound cards: ${names(rivals)}. Give more of the name`
      : `There is no sound card "${text}", or another program is using it. Cards: ${names(cards) || "none"}`,
  );
}
