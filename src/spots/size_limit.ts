// Apart from the reading of spots, so that the player can refuse a file before it uploads it.

/** Five minutes of 24-bit stereo at 96 kHz fit. */
export const MAX_SPOT_BYTES = 200_000_000;
