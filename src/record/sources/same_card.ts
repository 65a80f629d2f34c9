/** Whether two channels name a card alike, and so share one capture. A part of a name may mean another card. */
export function isSameCard(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}
