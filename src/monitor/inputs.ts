// Listening to a serial line or a contact for ever, even if it is unplugged and plugged in again.
import { type HidDriver, openContact } from "../devices/hid.ts";
import { openSerial } from "../devices/serial.ts";
import { messageOf } from "../base/errors.ts";
import type { Clock } from "../time/clock.ts";
import { SECOND_MS } from "../time/span.ts";
import { inBackground } from "../async/loop.ts";

/** Told why a device cannot be read, and undefined when it can. */
export type FaultListener = (fault: string | undefined) => void;

const REOPEN_MS = 2 * SECOND_MS;
const POLL_MS = 5;
/** A contact bounces as it closes and as it opens, so it must rest this long before it counts again. */
const DEBOUNCE_MS = 100;

function keepOpen(
  clock: Clock,
  onFault: FaultListener,
  listen: (signal: AbortSignal) => Promise<void>,
): AsyncDisposable {
  return inBackground("listen to a device", async (signal) => {
    while (!signal.aborted) {
      await listen(signal).catch((error) => onFault(messageOf(error)));
      await clock.sleep(REOPEN_MS, signal);
    }
  });
}

/** Tells of the bytes on a serial line as they arrive. */
export function watchSerial(
  { port, baud }: { readonly port: string; readonly baud: number },
  clock: Clock,
  onBytes: (bytes: Uint8Array) => void,
  onFault: FaultListener,
): AsyncDisposable {
  return keepOpen(clock, onFault, async (signal) => {
    await using line = await openSerial(port, baud);
    onFault(undefined);
    while (!signal.aborted) {
      const bytes = await line.read();
      if (bytes.length > 0) onBytes(bytes);
    }
  });
}

/** Reports each time a contact closes. A contact that is already closed when first read is not reported. */
export function watchContact(
  { box, input }: { readonly box?: string; readonly input: number },
  clock: Clock,
  onClose: () => void,
  onFault: FaultListener,
  driver?: HidDriver,
): AsyncDisposable {
  return keepOpen(clock, onFault, async (signal) => {
    await using contact = await openContact({ box, input }, driver);
    let closedAtMs = await contact.isClosed() ? clock.monotonicMs() : -Infinity;
    let wasClosed = closedAtMs > -Infinity;
    onFault(undefined);
    while (!signal.aborted) {
      const isClosed = await contact.isClosed();
      if (isClosed && !wasClosed && clock.monotonicMs() - closedAtMs >= DEBOUNCE_MS) onClose();
      if (isClosed) closedAtMs = clock.monotonicMs();
      wasClosed = isClosed;
      await clock.sleep(POLL_MS, signal);
    }
  });
}

/**
 * Reports a contact's first state, and then each change once it has lasted, with how long ago it began. A bounce or a
 * very short press is not a change.
 */
export function followContact(
  { box, input }: { readonly box?: string; readonly input: number },
  clock: Clock,
  onChange: (isClosed: boolean, agoMs: number) => void,
  onFault: FaultListener,
  driver?: HidDriver,
): AsyncDisposable {
  return keepOpen(clock, onFault, async (signal) => {
    await using contact = await openContact({ box, input }, driver);
    let told = await contact.isClosed();
    let toldAtMs = clock.monotonicMs();
    onFault(undefined);
    onChange(told, 0);
    while (!signal.aborted) {
      const isClosed = await contact.isClosed();
      const nowMs = clock.monotonicMs();
      if (isClosed !== told && nowMs - toldAtMs >= DEBOUNCE_MS) onChange(told = isClosed, nowMs - toldAtMs);
      if (isClosed === told) toldAtMs = nowMs;
      await clock.sleep(4 * POLL_MS, signal);
    }
  });
}
