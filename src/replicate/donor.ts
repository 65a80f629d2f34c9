import { LRUCache } from "lru-cache";
import { Catalog, type CatalogOptions } from "../archive/catalog.ts";
import { listedChecksum } from "../archive/checksums/look_up.ts";
import type { Recording } from "../archive/recording.ts";
import type { Store, StoreReader } from "../archive/stores/store.ts";
import { hashFile } from "../archive/stores/store_files.ts";
import { AircheckError } from "../base/errors.ts";
import { MINUTE_MS } from "../time/span.ts";

/** The system cannot cancel or time out a read of a hung share, so the read can only be abandoned. */
const FOLDER_TIMEOUT_MS = MINUTE_MS;
/** Bit rot changes neither size nor date, so a checksum result is kept only about as long as copying the file takes. */
const VERDICT_MS = 10 * MINUTE_MS;
const CUT_OFF = "its answer is not waited for";

/** Another recorder's archive, which audio is taken from. Nothing waits on it for ever. */
export class Donor {
  readonly location: string;
  readonly catalog: Catalog;
  readonly #store: Store;
  readonly #waiting = new Set<(reason: string) => void>();
  readonly #timeoutMs: number | undefined;
  /** Whether each file matched, by its name, checksum, size and date. */
  readonly #verdicts = new LRUCache<string, boolean>({ max: 100, ttl: VERDICT_MS });
  #cutOffs = 0;

  constructor(store: Store, options: Omit<CatalogOptions, "stores">) {
    this.location = store.location;
    this.#store = store;
    this.#timeoutMs = store.folder ? FOLDER_TIMEOUT_MS : undefined;
    const guardReader = (reader: StoreReader): StoreReader => ({
      read: (offset, length) => this.#guard(() => reader.read(offset, length)),
      close: () => reader.close(),
    });
    const refuse = (): Promise<void> => Promise.reject(new AircheckError("failed", "A donor is only read"));
    const guarded: Store = {
      location: store.location,
      list: (path) => this.#guard(() => store.list(path)),
      stat: (path) => this.#guard(() => store.stat(path)),
      open: (path) => this.#guard(() => store.open(path), (late) => late.close()).then(guardReader),
      add: refuse,
      remove: refuse,
    };
    this.catalog = new Catalog({ ...options, stores: [guarded] });
  }

  /** Why it cannot be listed, if it cannot. */
  async failure(): Promise<string | undefined> {
    const reason = (await this.catalog.unreachable()).at(0)?.reason;
    return !reason || reason.includes(this.location) ? reason : `Cannot list ${this.location}: ${reason}`;
  }

  /** False if the recording does not match the donor's own checksum for it. One that has none passes. */
  async isIntact({ store, path, size, modifiedMs }: Recording, signal?: AbortSignal): Promise<boolean> {
    const sha256 = await this.#guard(() => listedChecksum(this.#store, path));
    if (!sha256) return true;
    const key = JSON.stringify([path, sha256, size, modifiedMs]);
    const known = this.#verdicts.get(key);
    if (known !== undefined) return known;
    const isIntact = await hashFile(store, path, { signal }) === sha256;
    this.#verdicts.set(key, isIntact);
    return isIntact;
  }

  /** Fails every read under way, and every new one until the result is disposed of. */
  cutOff(): Disposable {
    this.#cutOffs++;
    for (const giveUp of this.#waiting) giveUp(CUT_OFF);
    return { [Symbol.dispose]: () => void this.#cutOffs-- };
  }

  #guard<T>(start: () => Promise<T>, discard?: (late: T) => void): Promise<T> {
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    const giveUp = (reason: string): void => {
      this.#waiting.delete(giveUp);
      reject(new AircheckError("failed", reason));
    };
    if (this.#cutOffs > 0) giveUp(CUT_OFF);
    else {
      const timer = this.#timeoutMs && setTimeout(() => giveUp("it does not answer"), this.#timeoutMs);
      this.#waiting.add(giveUp);
      start().then((value) => this.#waiting.has(giveUp) ? resolve(value) : discard?.(value), reject).finally(
        () => {
          clearTimeout(timer);
          this.#waiting.delete(giveUp);
        },
      );
    }
    return promise;
  }
}

/** Waits for work that has been told to stop, without waiting for a donor that hangs. */
export async function abandon(donors: readonly Donor[], work: Promise<unknown>): Promise<void> {
  using cutOffs = new DisposableStack();
  for (const donor of donors) cutOffs.use(donor.cutOff());
  await work;
}
