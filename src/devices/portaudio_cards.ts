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

/** PortAudio's blocking read gives no audio under DirectSound, yet reports success, and WDM-KS refuses it. */
export function isReadable({ hostApi }: Card): boolean {
  return hostApi !== "Windows DirectSound" && hostApi !== "Windows WDM-KS";
}

/** MME cuts a card's name to this many characters. */
const MME_NAME_LENGTH = 31;

/** The same card through an interface that can be read. */
function readableTwin<T extends Card>(cards: readonly T[], card: T): T {
  if (isReadable(card)) return card;
  const cut = plain(card.name.slice(0, MME_NAME_LENGTH));
  const twins = [
    cards.filter((other) => isReadable(other) && plain(other.name) === plain(card.name)),
    cards.filter((other) => other.hostApi === "MME" && plain(other.name) === cut),
  ].find((found) => found.length > 0) ?? [];
  // Two cards whose names are cut alike cannot be told apart.
  if (twins.filter(({ hostApi }) => hostApi === twins[0].hostApi).length === 1) return twins[0];
  throw new AircheckError(
    "invalid",
    `The sound card "${card.name}" cannot be recorded through ${card.hostApi}. Use a name that "aircheck devices" lists`,
  );
}

/** The card of that name, or the only one that has it as a part, through the first readable interface that offers it. */
export function findCard<T extends Card>(cards: readonly T[], text: string): T {
  const wanted = plain(text);
  const matches = [
    cards.filter((card) => plain(card.name) === wanted || plain(cardLabel(card)) === wanted),
    cards.filter((card) => plain(cardLabel(card)).includes(wanted)),
  ].find((found) => found.length > 0) ?? [];
  const first = matches.find(isReadable) ?? matches[0];
  const rivals = matches.filter((card) => card.hostApi === first.hostApi);
  if (rivals.length === 1) return readableTwin(cards, first);
  const names = (some: readonly Card[]): string =>
    [...new Set(some.map((card) => `"${card.name}"`))].join(", ");
  throw new AircheckError(
    "invalid",
    rivals.length > 1
      ? `"${text}" fits several sound cards: ${names(rivals)}. Give more of the name`
      : `There is no sound card "${text}", or another program is using it. Cards: ${
        names(cards.filter(isReadable)) || "none"
      }`,
  );
}
