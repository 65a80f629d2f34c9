import { dirname } from "node:path";
import { concatBytes } from "../../audio/bytes.ts";
import { levelsHeader, RECORD_BYTES, RECORD_MS } from "../../audio/levels.ts";
import { type EncodedAudio, recordAt } from "../block.ts";

/** The level summary of a recording that is being written. */
export class SummaryFile {
  readonly #sampleRate: number;
  #unsaved: Uint8Array[];
  #endRecord: number;
  #state: "new" | "begun" | "broken" = "new";

  constructor(firstFrame: number, sampleRate: number) {
    this.#sampleRate = sampleRate;
    this.#endRecord = Math.floor(recordAt(firstFrame, sampleRate));
    this.#unsaved = [levelsHeader(this.#endRecord * RECORD_MS)];
  }

  add({ firstFrame, levels }: EncodedAudio): void {
    if (this.#state === "broken") return;
    // Two blocks that meet inside a record both carry it.
    const knownRecords = this.#endRecord - Math.floor(recordAt(firstFrame, this.#sampleRate));
    const fresh = levels.subarray(knownRecords * RECORD_BYTES);
    this.#unsaved.push(fresh);
    this.#endRecord += fresh.length / RECORD_BYTES;
  }

  /** Appends what is new. After a failure it adds no more: a short summary is completed when it is read. */
  async save(path: string): Promise<void> {
    if (this.#state === "broken") return;
    const bytes = concatBytes(this.#unsaved.splice(0));
    try {
      if (this.#state === "new") await Deno.mkdir(dirname(path), { recursive: true });
      await Deno.writeFile(path, bytes, { append: this.#state === "begun" });
      this.#state = "begun";
    } catch (error) {
      this.#state = "broken";
      throw error;
    }
  }
}
