/** A short name for `text` that no other text has: 128 bits of its SHA-256, in hex. */
export async function digestOf(text: string): Promise<string> {
  return new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)), 0, 16).toHex();
}
