// From a seed to the channels of a run, and to which fault hits what and when.
import type { Span } from "../../src/time/span.ts";
import { seededRandom } from "../record/support/rig.ts";
import type { Fault } from "./fault.ts";
import type { ChannelId } from "./feed.ts";

/** The air time at which the recorder's sources open. Before it lies the past that a burst can send. */
export const OPENING_MS = 10_000;
const WARM_UP_MS = 12_000;
const CALM_MS = 14_000;
const CHANNELS = 5;

/** A fault at its place in a run. */
export interface Planned extends Span {
  readonly name: string;
  readonly channel?: ChannelId;
  /** The seed of its own choices. */
  readonly seed: number;
}

/** Seeded choices. */
export function dice(seed: number) {
  // Neighbouring seeds would otherwise begin alike.
  const random = seededRandom(Math.imul(seed ^ seed >>> 15, 0x2c1b3c6d) ^ 0x9e3779b9);
  const between = (least: number, most: number) => least + Math.floor(random() * (most - least + 1));
  return {
    between,
    pick: <T>(choices: readonly T[]) => choices[between(0, choices.length - 1)],
    shuffle: <T>(items: readonly T[]) =>
      items.map((item) => ({ item, key: random() })).sort((a, b) => a.key - b.key).map(({ item }) => item),
  };
}

/** What a run is made from. */
export interface Request {
  readonly seed: number;
  readonly minutes: number;
  readonly faults: Record<string, Fault>;
  /** Five of these are recorded, or all with `isEveryChannel`. */
  readonly channels: readonly ChannelId[];
  readonly isEveryChannel?: boolean;
  /** No fault is thrown while another is at work on the same channel. */
  readonly isAlone?: boolean;
}

const clash = (a: Fault, b: Fault) => a.group?.split(" ").some((group) => b.group?.includes(group));

/** Rounds of faults with calm between them. Kinds are dealt from a shuffled deck, so each soon has its turn. */
export function makePlan(request: Request) {
  const { faults, isAlone } = request;
  const { between, pick, shuffle } = dice(request.seed);
  const channels = request.isEveryChannel ? request.channels : shuffle(request.channels).slice(0, CHANNELS);
  const span = { fromMs: OPENING_MS, toMs: OPENING_MS + Math.round(request.minutes * 60) * 1000 };
  const deck = shuffle(Object.keys(faults));
  const planned: Planned[] = [];

  function deal(fromMs: number, channel?: ChannelId, beside?: Planned) {
    const index = deck.findIndex((name) => {
      const fault = faults[name];
      return (channel ? fault.channels?.includes(channel) : !fault.channels) &&
        fromMs + fault.seconds[0] * 1000 <= span.toMs - CALM_MS &&
        !(beside && (beside.name === name || clash(fault, faults[beside.name])));
    });
    if (index < 0) return undefined;
    const [name] = deck.splice(index, 1);
    deck.push(name);
    const toMs = Math.min(fromMs + between(...faults[name].seconds) * 1000, span.toMs - CALM_MS);
    planned.push({ name, channel, fromMs, toMs, seed: between(0, 2 ** 30) });
    return planned.at(-1);
  }
  const during = ({ fromMs, toMs }: Span) => between(fromMs, toMs);

  const rounds = shuffle(
    isAlone ? ["sources", "station"] : ["sources", "station", "two", "both", "both", "stations", "stations"],
  );
  for (let fromMs = span.fromMs + WARM_UP_MS, idle = 0; idle < rounds.length; rounds.push(rounds.shift()!)) {
    const [round] = rounds;
    const count = planned.length;
    const station = round === "sources" || round === "two"
      ? undefined
      : deal(fromMs + (round === "both" ? 4000 : 0));
    if (round === "stations" && station) deal(during(station), undefined, station);
    for (const channel of round.startsWith("station") ? [] : shuffle(channels)) {
      const first = deal(fromMs + pick([0, 1300, 2600, 5100]), channel);
      if (round === "two" && first) deal(during(first), channel, first);
    }
    idle = planned.length === count ? idle + 1 : 0;
    if (idle === 0) fromMs = Math.max(...planned.map(({ toMs }) => toMs)) + CALM_MS;
  }
  return { span, channels, faults: planned.sort((a, b) => a.fromMs - b.fromMs) };
}

export type Plan = ReturnType<typeof makePlan>;
