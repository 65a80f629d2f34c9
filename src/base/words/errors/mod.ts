import type { Pair } from "../template.ts";
import { ACCESS } from "./access.ts";
import { AUDIO } from "./audio.ts";
import { DELIVERY } from "./delivery.ts";
import { LOGS } from "./logs.ts";
import { RECORDING } from "./recording.ts";
import { REQUESTS } from "./requests.ts";
import { SETTINGS } from "./settings.ts";
import { SPOTS } from "./spots.ts";
import { STORAGE } from "./storage.ts";
import { TIMES } from "./times.ts";

/** The errors. The English is the key: it is as the code throws it, less a last full stop. */
export const ERROR_WORDS: readonly Pair[] = [
  ACCESS,
  AUDIO,
  DELIVERY,
  LOGS,
  RECORDING,
  REQUESTS,
  SETTINGS,
  SPOTS,
  STORAGE,
  TIMES,
].flat();
