/** What an encoder makes. */
export interface EncoderFormat {
  readonly sampleRate: number;
  /** 1 or 2. */
  readonly channels: number;
  /** In kbit/s. */
  readonly bitrate: number;
  /** LAME's scale, from 0 (slowest) to 9 (fastest). The default is 5. */
  readonly quality?: number;
}

/** One stream being encoded. Dispose of it, since it may hold native memory. */
export interface Mp3Encoder extends Disposable {
  /** Takes interleaved samples and gives the whole frames that are ready, in a new array. More may be ready later. */
  encode(samples: Int16Array): Uint8Array;
  /** Ends the stream with the frames that hold the rest of the input, and a frame or two of silence. */
  flush(): Uint8Array;
}

/** A library's own encoder, whose output may stop in the middle of a frame. */
export type OpenRawEncoder = (format: Required<EncoderFormat>) => Mp3Encoder;
