/**
 * What aircheck writes into each recording of its own, so that it is placed exactly. It is one line of text:
 * a TXXX frame in an MP3's ID3v2 tag, or the description in a WAV's `bext` chunk.
 */
export interface Mark {
  readonly channel: string;
  /** The first decoded sample, counted from the Unix epoch at `sampleRate`. */
  readonly startSample: number;
  readonly sampleRate: number;
}

/** The mark as it is stored: `aircheck/1 ch1 68165193600000@48000`. */
export function formatMark(mark: Mark): string {
  return `aircheck/1 ${mark.channel} ${mark.startSample}@${mark.sampleRate}`;
}

/** Finds a mark in the bytes of a tag or chunk. */
export function findMark(bytes: Uint8Array): Mark | undefined {
  const match = /aircheck\/1 (\S+) (\d{1,15})@([1-9]\d{3,5})/.exec(new TextDecoder().decode(bytes));
  return match ? { channel: match[1], startSample: +match[2], sampleRate: +match[3] } : undefined;
}
