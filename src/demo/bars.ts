// The demo's hours of audio are a few bars, encoded once and repeated. With the bit reservoir off and silence at
// their edges, bars can follow each other in any order.
import { concatBytes } from "../audio/bytes.ts";
import { ENCODER_DELAY, loadEncoder } from "../audio/codecs/encoder.ts";
import { LevelMeter } from "../audio/levels_meter.ts";

/** At 48 kHz this is the shortest time that is both whole seconds and whole frames. */
export const BAR_SECONDS = 3;

/** Mono at a low bitrate, so that the archive is small and lamejs too makes it in a moment. */
export const BAR_FORMAT = { sampleRate: 48000, channels: 1, bitrate: 48, quality: 7 } as const;

/** One bar as it is stored. */
export interface Bar {
  readonly frames: Uint8Array;
  /** Its records for a level summary. */
  readonly levels: Uint8Array;
}

/** A signal from -1 to 1, by the seconds since its bar began. */
type Sound = (seconds: number) => number;

const sine = (hz: number, seconds: number): number => Math.sin(2 * Math.PI * hz * seconds);

/** 1 from 0 to `length`, with short ramps so that nothing clicks. */
function gate(seconds: number, length: number): number {
  return Math.max(0, Math.min(1, seconds / 0.005, (length - seconds) / 0.02));
}

/** Plucked notes, in semitones from the A below middle C. `null` is a rest. */
function tune(notes: readonly (number | null)[], level: number, decayPerSecond: number): Sound {
  const length = BAR_SECONDS / notes.length;
  return (seconds) => {
    const note = notes[Math.floor(seconds / length)];
    if (note === null) return 0;
    const [hz, since] = [220 * 2 ** (note / 12), seconds % length];
    const timbre = 0.6 * sine(hz, since) + 0.25 * sine(2 * hz, since) + 0.15 * sine(hz / 2, since);
    return level * gate(since, length) * Math.exp(-decayPerSecond * since) * timbre;
  };
}

const SOUNDS = {
  silence: () => 0,
  pips: (seconds) => 0.4 * gate(seconds % 1, 0.15) * sine(440, seconds),
  minute: (seconds) => 0.4 * gate(seconds, 2.5) * Math.exp(-1.2 * seconds) * sine(880, seconds),
  talk: tune([-5, -3, null, -5, -8, -5, -3, null, null, -5, -10, null], 0.16, 6),
  verse: tune([0, 4, 7, 4, 9, 7, 4, 2], 0.3, 3),
  chorus: tune([5, 9, 12, 9, 7, 11, 14, 12], 0.42, 2),
  jingle: tune([12, 16, 19, 24, 19, 16, 17, 21, 19, 14, 12, 12], 0.55, 2),
  sale: tune([7, 7, 19, 15, 10, 22, 17, 12, 20, 8], 0.5, 3),
  slogan: tune([23, 18, 11, 21, 13, 18, 6, 16, 25], 0.5, 3),
  offer: tune([3, 15, 8, 20, 1, 13, 22, 10, 17, 5, 24], 0.5, 3),
  address: tune([14, 2, 21, 9, 26, 6, 18], 0.5, 3),
} satisfies Record<string, Sound>;

/** The bars there are. */
export type BarName = keyof typeof SOUNDS;

/** Encodes and measures every bar. */
export async function makeBars(): Promise<Record<BarName, Bar>> {
  const library = await loadEncoder();
  const { sampleRate, channels, bitrate } = BAR_FORMAT;
  const bars = Object.entries<Sound>(SOUNDS).map(([name, sound]) => {
    const samples = new Int16Array(BAR_SECONDS * sampleRate).map((_, index) => {
      const seconds = index / sampleRate;
      return 32767 * gate(seconds - ENCODER_DELAY / sampleRate, BAR_SECONDS - 0.07) * sound(seconds);
    });
    using encoder = library.open(BAR_FORMAT);
    const encoded = concatBytes([encoder.encode(samples.subarray(ENCODER_DELAY)), encoder.flush()]);
    const frames = encoded.subarray(0, BAR_SECONDS * bitrate * 1000 / 8);
    return [name, { frames, levels: new LevelMeter(sampleRate, channels).add(samples) }];
  });
  return Object.fromEntries(bars);
}
