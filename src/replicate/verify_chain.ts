import { CHECKSUM_FOLDER, listPath, sha256Of } from "../archive/checksums/format.ts";
import type { ChainLink } from "../archive/checksums/link.ts";
import { applyLine, type Checksums, linesOf, listDates, readList } from "../archive/checksums/lists.ts";
import type { Store } from "../archive/stores/store.ts";

/** Something wrong with one file. */
export interface Finding {
  readonly path: string;
  readonly fault: "missing" | "changed" | "damaged" | "unreadable";
  readonly detail: string;
}

/** What the lists say, with what is wrong in the lists themselves. */
export async function readChain(
  store: Store,
  link: ChainLink | undefined,
  findings: Finding[],
): Promise<Checksums> {
  const checksums: Checksums = { files: new Map(), removedSpans: [] };
  const vouched = new Map<string, string>();
  const dates = await listDates(store);
  let previous: { path: string; sha256: string } | undefined;
  for (const date of dates) {
    const path = listPath(date);
    const list = await readList(store, date);
    const lines = linesOf(list);
    const back = lines.filter((line) => typeof line !== "string" && line.kind === "sum")
      .find((line) => line.path.startsWith(CHECKSUM_FOLDER));
    if (back && !dates.some((each) => listPath(each) === back.path)) {
      findings.push({ path: back.path, fault: "missing", detail: `the list of ${date} follows on from it` });
    } else if (previous && back?.path !== previous.path) {
      findings.push({ path, fault: "changed", detail: "it does not follow on from the list before it" });
    } else if (previous && back?.sha256 !== previous.sha256) {
      findings.push({
        path: previous.path,
        fault: "changed",
        detail: `the list of ${date} has another checksum for it`,
      });
    }
    const bad = lines.indexOf("damaged");
    if (bad >= 0) findings.push({ path, fault: "damaged", detail: `line ${bad + 1} is not a checksum` });
    const linked = link?.date === date ? list.subarray(0, link.byteLength) : undefined;
    if (linked && sha256Of(linked) !== link?.sha256) {
      findings.push({ path, fault: "changed", detail: "it does not match the link that was given" });
    }
    const vouchedLines = linked ? linesOf(linked).length : 0;
    for (const [index, line] of lines.entries()) {
      if (typeof line !== "string") applyLine(checksums, line);
      if (index === vouchedLines - 1) {
        for (const [path, { sha256 }] of checksums.files) vouched.set(path, sha256);
      }
    }
    previous = { path, sha256: sha256Of(list) };
  }
  if (link && !dates.includes(link.date)) {
    findings.push({
      path: listPath(link.date),
      fault: "missing",
      detail: "the link that was given is in it",
    });
  }
  // Lines added after the link must not change the checksum of a file that the link covers.
  for (const [path, sha256] of vouched) {
    if (checksums.files.has(path) || await store.stat(path)) checksums.files.set(path, { sha256 });
  }
  return checksums;
}
