/** The 18 bytes with which a master clock tells a reading, given as if it were UTC. */
export function timeCode(wallMs: number) {
  const date = new Date(wallMs);
  const digits = date.toISOString().replace(/\D/g, "");
  const text = `${digits.slice(2, 8)}${date.getUTCDay()}${digits.slice(8, 14)}`;
  return Uint8Array.from([0x02, ...new TextEncoder().encode(text), 0x03, 0x02, 0xe5, 0x03]);
}
