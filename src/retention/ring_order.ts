import { type Space, spareBytes } from "../files/disk_space.ts";

const FRESH_MS = 1000;

/** Which folder of a ring takes the next recording. It answers at once, from the last readings of the disks. */
export class RingOrder {
  readonly #spare = new Map<string, number>();
  /** Infinite while a disk is being asked, so that one that hangs is not asked again. */
  readonly #freshUntil = new Map<string, number>();

  /** Asks the disks that have not been asked lately. It never throws. */
  async refresh(paths: readonly string[], mark: Space): Promise<void> {
    const due = paths.filter((path) => performance.now() >= (this.#freshUntil.get(path) ?? 0));
    await Promise.all(due.map(async (path) => {
      this.#freshUntil.set(path, Infinity);
      // The reason that a folder cannot be used is reported when the recorder tries it.
      this.#spare.set(path, await spareBytes(path, mark).catch(() => -Infinity));
      this.#freshUntil.set(path, performance.now() + FRESH_MS);
    }));
  }

  /** Those that have room, in their order, and then the others, the nearest to its mark first. */
  sort<Folder extends { readonly path: string }>(folders: readonly Folder[]): Folder[] {
    const shortOf = ({ path }: Folder): number =>
      Math.min(Number.MAX_VALUE, Math.max(0, -(this.#spare.get(path) ?? 0)));
    return folders.toSorted((a, b) => shortOf(a) - shortOf(b));
  }
}
