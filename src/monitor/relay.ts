import { type HidDriver, openContact } from "../devices/hid.ts";
import { messageOf } from "../base/errors.ts";
import { say } from "../base/words/phrase.ts";
import type { Clock } from "../time/clock.ts";
import { SECOND_MS } from "../time/span.ts";
import type { AlarmBook } from "./alarm_book.ts";
import { inBackground } from "../async/loop.ts";
import type { RelaySettings } from "./settings.ts";

/** The subject of the relay's own alarm. */
export const RELAY_SUBJECT = "relay";

/** A box that is plugged in again has lost its state, so the state is sent again this often. */
const REFRESH_MS = 5 * SECOND_MS;

/** Keeps a contact in step with the alarms. It is opened at the end, which with `invert` signals the stop. */
export function startRelay(
  { box, output, until, invert }: RelaySettings,
  book: AlarmBook,
  clock: Clock,
  driver?: HidDriver,
): AsyncDisposable {
  async function set(isClosed: boolean): Promise<void> {
    await using contact = await openContact({ box, output }, driver);
    await contact.set(isClosed);
  }

  return inBackground("open the alarm relay", async (signal) => {
    while (!signal.aborted) {
      const seenId = book.lastId;
      // The relay's own alarm ends as soon as the relay works again, so counting it would only make the relay click.
      const isSignalling = book.standing().some(({ kind, subject, acknowledged }) =>
        !(kind === "contact-lost" && subject === RELAY_SUBJECT) && (until === "cleared" || !acknowledged)
      );
      try {
        await set(isSignalling !== invert);
        book.clear("contact-lost", RELAY_SUBJECT);
      } catch (error) {
        book.raise(
          "contact-lost",
          RELAY_SUBJECT,
          `The alarm relay cannot be worked: ${messageOf(error)}`,
          say("contact-lost.relay", { cause: messageOf(error) }),
        );
      }
      const woken = new AbortController();
      const wake = (): void => woken.abort();
      signal.addEventListener("abort", wake, { signal: woken.signal });
      if (!signal.aborted) {
        await Promise.race([book.eventAfter(seenId, woken.signal), clock.sleep(REFRESH_MS, woken.signal)]);
      }
      wake();
    }
    if (!book.isStanding("contact-lost", RELAY_SUBJECT)) await set(false);
  });
}
