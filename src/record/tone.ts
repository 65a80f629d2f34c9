// The built-in test signal. It is a pure function of the epoch sample number, so any moment of it can be checked.

/** A pentatonic scale, so that channels played together do not clash. */
const SEMITONES = [0, 7, 4, 9, 2, 12, 19, 16, 21, 14];
const FADE_SECONDS = 0.002;

/** Which of the ten voices a channel has. Ids that differ in their last digit get different ones. */
export function toneVoice(channelId: string): number {
  return [...channelId].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % SEMITONES.length;
}

function pipOf(second: number, baseHz: number): { hz: number; seconds: number; level: number } {
  const inMinute = second % 60;
  if (inMinute === 0) return { hz: 880, seconds: second % 3600 === 0 ? 0.95 : 0.6, level: 0.4 };
  if (inMinute >= 57) return { hz: 440, seconds: 0.15, level: 0.4 };
  if (inMinute % 10 === 0) return { hz: baseHz * 6, seconds: 0.25, level: 0.3 };
  return { hz: baseHz * 4, seconds: 0.05, level: 0.25 };
}

/**
 * `count` interleaved stereo samples from `startSample` after the epoch. Over a soft chord that differs with the
 * voice, there is a tick on each second, a longer and higher one on each tenth, and three pips that lead to a long
 * one on the minute.
 */
export function toneSamples(
  startSample: number,
  count: number,
  sampleRate: number,
  voice: number,
): Int16Array {
  // Whole, even frequencies start each second at phase 0, so that seconds join without a click.
  const baseHz = 2 * Math.round(110 * 2 ** (SEMITONES[voice % SEMITONES.length] / 12));
  const samples = new Int16Array(count * 2);
  for (let done = 0; done < count;) {
    const second = Math.floor((startSample + done) / sampleRate);
    const pip = pipOf(second, baseHz);
    for (let at = startSample + done - second * sampleRate; at < sampleRate && done < count; at++, done++) {
      const seconds = at / sampleRate;
      const turn = 2 * Math.PI * seconds;
      const envelope = Math.min(1, seconds / FADE_SECONDS, (pip.seconds - seconds) / FADE_SECONDS);
      const pipValue = envelope > 0 ? pip.level * envelope * Math.sin(turn * pip.hz) : 0;
      samples[2 * done] = Math.round(32767 * (pipValue + 0.04 * Math.sin(turn * baseHz)));
      samples[2 * done + 1] = Math.round(32767 * (pipValue + 0.04 * Math.sin(turn * baseHz * 1.5)));
    }
  }
  return samples;
}
