// A recorded channel's settings as plain data, for a worker.
import type { EncoderKind } from "../audio/codecs/encoder.ts";
import type { Space } from "../files/disk_space.ts";
import type { Calendar } from "../time/broadcast_day.ts";
import type { SourceSettings } from "./settings.ts";

/** What is stored. */
export interface StoredFormat {
  /** `pcm` makes WAV files. */
  readonly encoder: EncoderKind | "pcm";
  readonly sampleRate: number;
  readonly channels: number;
  readonly bitrate: number;
  readonly quality: number;
  /** MP3 and MP2 frames are stored as they arrive. The rest of the format is then for other audio only. */
  readonly isCopy?: boolean;
}

/** The settings that can change with no break in the recording. */
export interface Tuning {
  readonly calendar: Calendar;
  readonly fileLengthMs: number;
  readonly bufferMs: number;
  /** If the folders are a ring: what each disk keeps free. */
  readonly ringMark?: Space;
  readonly sourceTimeoutMs: number;
  readonly take: "both" | "left" | "right";
  readonly gainDb: number;
  /** The level under which audio is dead air. */
  readonly quietDb?: number;
  /** The highest input that any channel takes from the same card. */
  readonly cardInputCount: number;
}

/** All that is needed to record a channel. */
export interface ChannelSpec {
  readonly id: string;
  readonly source: SourceSettings;
  /** Where a command source runs: the folder of the settings file. */
  readonly baseDir: string;
  readonly folders: readonly string[];
  /** The zone of the names in a new folder, if it is not the station's. */
  readonly nameZone?: string;
  readonly format: StoredFormat;
  readonly tuning: Tuning;
}

/** The pauses before a source or a thread is started again. Audio is lost meanwhile, so they stay short. */
export const RESTART_PAUSES = { firstMs: 250, longestMs: 5000 };
