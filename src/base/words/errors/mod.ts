import type { Pair } from "../template.ts";

/** The errors, by feature and key. The English is as the code throws it, less a last full stop. */
export const ERROR_WORDS: Readonly<Record<string, Readonly<Record<string, Pair>>>> = {};
