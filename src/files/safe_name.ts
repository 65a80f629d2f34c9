const MAX_NAME_BYTES = 200;

/** Turns any text into one file or folder name that is legal on Windows and cannot leave its folder. */
export function safeName(text: string, maxBytes: number = MAX_NAME_BYTES): string {
  const legal = text.normalize("NFC").replace(/[\p{Cc}\p{Bidi_Control}<>:"/\\|?*]/gu, "_").trim();
  const { read } = new TextEncoder().encodeInto(legal, new Uint8Array(maxBytes));
  const name = legal.slice(0, read).replace(/^\./, "_").replace(/[. ]$/, "_");
  return /^$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i.test(name) ? `_${name}` : name;
}
