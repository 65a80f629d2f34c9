/**
 * The gains that make fragile_worker.ts fail. Under `mute` a channel reports that all is well and stores nothing.
 * Under `wedge` it does not stop either.
 */
export const FAULTS = { crash: -1, spin: -2, block: -3, mute: -4, wedge: -5 };
