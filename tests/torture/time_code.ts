// Audio that tells when it aired. Each tenth of a second is a chord of eight tones, and each tone is one hex digit:
// five for the tenth's number, one for the voice and two for a check. Chords survive any codec that passes 6.4 kHz.
import { crc32 } from "node:zlib";

/** How long one chord lasts. */
export const CHORD_MS = 100;
/** The sample rate at which the code is made and heard. */
export const CODE_RATE = 16_000;
/** The voice of what is not programme: jingles and fallback files. */
export const FILLER = 15;

const DIGITS = 8;
const WINDOW = 1024;
const HOP_MS = 25;
const RAMP_MS = 4;
/** The power of a tone 28 dB below those that are made. */
const QUIETEST = (100 * WINDOW / 4) ** 2;
/** The recorder stores a surplus of audio up to about 4% faster, and so higher. */
const SPEEDS = [1, 1 / 0.96];

/** A chord, and where in the audio it was found. */
export interface Heard {
  readonly voice: number;
  readonly airedMs: number;
  readonly atMs: number;
}

const binOf = (place: number, digit: number) => 24 + 3 * (16 * place + digit);

function digitsOf(voice: number, count: number) {
  const body = count.toString(16).padStart(5, "0") + voice.toString(16);
  return [...body + (crc32(body) & 0xff).toString(16).padStart(2, "0")].map((digit) => parseInt(digit, 16));
}

const SINE = Float32Array.from({ length: 2 * WINDOW }, (_, i) => Math.sin(Math.PI * i / WINDOW));

/** Mono audio of a voice, between two multiples of CHORD_MS. */
export function speak(voice: number, fromMs: number, toMs: number, rate: 16_000 | 32_000 = CODE_RATE) {
  const samples = new Int16Array((toMs - fromMs) * rate / 1000);
  const length = CHORD_MS * rate / 1000;
  const ramp = RAMP_MS * rate / 1000;
  for (let chord = 0; chord * length < samples.length; chord++) {
    const steps = digitsOf(voice, fromMs / CHORD_MS + chord)
      .map((digit, place) => binOf(place, digit) * 32_000 / rate);
    for (let i = 0; i < length; i++) {
      let sum = 0;
      for (let place = 0; place < DIGITS; place++) sum += SINE[i * steps[place] & 2 * WINDOW - 1];
      samples[chord * length + i] = 2500 * sum * Math.min(1, i / ramp, (length - i) / ramp);
    }
  }
  return samples;
}

const REVERSED = Uint16Array.from(
  { length: WINDOW },
  (_, i) => parseInt([...i.toString(2).padStart(Math.log2(WINDOW), "0")].reverse().join(""), 2),
);
const real = new Float32Array(WINDOW);
const imaginary = new Float32Array(WINDOW);

/** A radix-2 FFT of one Hann window, into `real` and `imaginary`. */
function transform(samples: Int16Array) {
  for (let i = 0; i < WINDOW; i++) real[REVERSED[i]] = samples[i] * SINE[i] * SINE[i];
  imaginary.fill(0);
  for (let half = 1; half < WINDOW; half *= 2) {
    for (let k = 0; k < half; k++) {
      const sin = -SINE[k * WINDOW / half];
      const cos = SINE[k * WINDOW / half + WINDOW / 2];
      for (let a = k; a < WINDOW; a += 2 * half) {
        const re = real[a + half] * cos - imaginary[a + half] * sin;
        const im = real[a + half] * sin + imaginary[a + half] * cos;
        real[a + half] = real[a] - re;
        imaginary[a + half] = imaginary[a] - im;
        real[a] += re;
        imaginary[a] += im;
      }
    }
  }
}

/** The chord in the spectrum, if it plays at that speed, as its count times 16 plus its voice; else -1. */
function chordAt(speed: number) {
  const digits = [];
  const powers = [];
  for (let place = 0; place < DIGITS; place++) {
    const tones = Array.from({ length: 16 }, (_, digit) => Math.round(binOf(place, digit) * speed))
      .map((bin) => real[bin] ** 2 + imaginary[bin] ** 2);
    powers.push(Math.max(...tones));
    digits.push(tones.indexOf(powers[place]));
    if (powers[place] < Math.max(QUIETEST, powers[0] / 30)) return -1;
  }
  const chord = digits.slice(0, 6).reduce((sum, digit) => sum * 16 + digit);
  return digitsOf(chord % 16, chord >> 4).join() === digits.join() ? chord : -1;
}

function chordIn(samples: Int16Array) {
  if (samples.subarray(0, WINDOW).every((sample) => sample === 0)) return -1;
  transform(samples);
  for (const speed of SPEEDS) {
    const chord = chordAt(speed);
    if (chord >= 0) return chord;
  }
  return -1;
}

/** The chords in mono audio at CODE_RATE that starts at `fromMs`. Each is placed to within about 25 ms. */
export function hear(samples: Int16Array, fromMs = 0) {
  const heard: Heard[] = [];
  const hop = HOP_MS * CODE_RATE / 1000;
  let last = -1;
  let windows = 0;
  for (let start = 0; start < samples.length + hop; start += hop) {
    const chord = start + WINDOW <= samples.length ? chordIn(samples.subarray(start)) : -1;
    if (chord !== last) {
      // One window alone may straddle two chords and pass the check by chance.
      if (last >= 0 && windows >= 2) {
        const middleMs = (start - hop * (windows + 1) / 2 + WINDOW / 2) * 1000 / CODE_RATE;
        heard.push({
          voice: last % 16,
          airedMs: (last >> 4) * CHORD_MS,
          atMs: fromMs + middleMs - CHORD_MS / 2,
        });
      }
      [last, windows] = [chord, 0];
    }
    windows++;
  }
  return heard;
}
