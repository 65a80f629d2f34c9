import { AircheckError } from "../base/errors.ts";
import type { ReadBytes } from "./bytes.ts";
import { FileWindow } from "./file_window.ts";
import { type Layout, layoutDurationMs } from "./layout.ts";
import { readMpegLayout } from "./mpeg/layout.ts";
import { isWav, readWavLayout } from "./wav/layout.ts";

/**
 * Finds the audio in a file, going by its content and not its name. A file with none is an `invalid` error whose
 * message says why. For a file that has grown, `earlier` spares walking its frames again.
 */
export async function readLayout(read: ReadBytes, size: number, earlier?: Layout): Promise<Layout> {
  if (size === 0) throw new AircheckError("invalid", "it is empty");
  const file = new FileWindow(read, size);
  const layout = isWav(await file.at(0, 20_000))
    ? await readWavLayout(file, earlier)
    : await readMpegLayout(file, 0, earlier);
  if (layoutDurationMs(layout) <= 0) {
    throw new AircheckError("invalid", "its header trims away all of its audio");
  }
  return layout;
}
