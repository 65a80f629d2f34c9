/** A signal for one part of a connection. It aborts with `parent`, or when it is disposed of. */
export function scopeOf(parent: AbortSignal): { readonly signal: AbortSignal } & Disposable {
  const part = new AbortController();
  if (parent.aborted) part.abort(parent.reason);
  const end = (): void => {
    parent.removeEventListener("abort", end);
    part.abort(parent.reason);
  };
  parent.addEventListener("abort", end);
  return { signal: part.signal, [Symbol.dispose]: end };
}
