// What the channel form is told. It imports nothing, so that the client can use it.

/** One of `console.roots`. The sizes are null if its disk does not tell them. */
export interface RootJson {
  readonly path: string;
  readonly free_bytes: number | null;
  readonly total_bytes: number | null;
  /** What the channels on its disk write now. */
  readonly bytes_per_day: number;
}

/** A channel's source and folders, with no password. */
export interface ChannelSetupJson {
  readonly id: string;
  readonly title: string;
  readonly kind: "device" | "url" | "tone" | "command" | "mirror" | null;
  readonly source: string | null;
  readonly device: string | null;
  readonly inputs: readonly number[] | null;
  readonly format: string;
  readonly folders: readonly string[];
  readonly editable: boolean;
}

/** What `/api/settings/channels` answers. */
export interface ChannelsSetupJson {
  readonly roots: readonly RootJson[];
  readonly channels: readonly ChannelSetupJson[];
}

/** A sound card, and what is recorded from it. */
export interface CardJson {
  /** What to set as `source.device`. */
  readonly device: string;
  readonly label: string;
  /** Null if it is not known: ALSA's plug-ins claim dozens, and a card that is held may not be listed. */
  readonly inputs: number | null;
  /** False where a meter could keep the recorder from the card. */
  readonly has_meters: boolean;
  readonly channels: readonly { readonly id: string; readonly inputs: readonly number[] }[];
}

/** About a tenth of a second of a source. */
export interface ReadingJson {
  /** One for each input of a card, or side of a stream, in dBFS. */
  readonly peak_db?: readonly number[];
  /** A stream's sound: 16-bit stereo, low byte first, in base64. */
  readonly audio?: string;
  readonly sample_rate?: number;
  /** In kbit/s, if the stream is MP3 or MP2 and so can be stored as it comes. */
  readonly copy_bitrate?: number;
  readonly title?: string;
  /** Why there is no more. */
  readonly error?: string;
}
