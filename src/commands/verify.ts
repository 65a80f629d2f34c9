import type { Command } from "commander";
import { parseLink } from "../archive/checksums/link.ts";
import { listDates } from "../archive/checksums/lists.ts";
import { openStore } from "../archive/stores/open_store.ts";
import type { Store } from "../archive/stores/store.ts";
import { AircheckError } from "../base/errors.ts";
import { statIfExists } from "../files/write_whole.ts";
import { destination } from "../replicate/settings.ts";
import { type Verdict, verify } from "../replicate/verify.ts";
import { isUrl } from "../schema/fields.ts";
import { validate } from "../schema/validate.ts";
import { parseDate } from "../time/parse.ts";
import { interruptSignal } from "./interrupt.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface VerifyCommandOptions extends CommonOptions {
  readonly link?: string;
  readonly from?: string;
  readonly json?: boolean;
}

/** A backup is checked on a machine that has nothing else, so only a bucket makes use of the settings file. */
async function storesAt(dir: string, options: CommonOptions): Promise<Store[]> {
  const location = validate(destination(Deno.cwd()), dir, "DIR");
  const settings = isUrl(location) && await statIfExists(options.config)
    ? (await openStation(options)).settings
    : {};
  const top = openStore(location, settings);
  if (top.folder && !(await statIfExists(top.folder))?.isDirectory) {
    throw new AircheckError("invalid", `There is no folder ${top.folder}`);
  }
  if ((await listDates(top)).length > 0) return [top];
  // Automatic backups keep a folder for each channel.
  const inner = (await top.list("")).filter(({ isFolder, name }) => isFolder && !name.startsWith("."))
    .map(({ name }) => openStore(`${top.location}/${name}`, settings));
  const lists = await Promise.allSettled(inner.map(listDates));
  const archives = inner.filter((_, index) =>
    lists[index].status === "fulfilled" && lists[index].value.length > 0
  );
  return archives.length > 0 ? archives : [top];
}

async function stationStores(options: CommonOptions): Promise<Store[]> {
  const stores = new Map<string, Store>();
  for (const { catalog, hasSource } of (await openStation(options)).channels.values()) {
    for (const store of catalog.stores.filter((each) => each.folder)) {
      // The folder that is recorded into first must be there; the others may be unused, or another program's.
      const isExpected = hasSource && store === catalog.stores.find((each) => each.folder);
      if (isExpected || (await listDates(store)).length > 0) stores.set(store.location, store);
    }
  }
  if (stores.size === 0) throw new AircheckError("failed", "No folder of these channels has checksums");
  return [...stores.values()];
}

function print({ location, intact, findings, unlisted, link, cold, expired }: Verdict): void {
  for (const { fault, path, detail } of findings) {
    console.log(`${fault.padEnd(8)} ${location}/${path}: ${detail}`);
  }
  if (!link) return console.log(`${location} has no checksums to be checked against`);
  for (const path of unlisted) console.log(`unlisted ${location}/${path}: it has no checksum`);
  if (cold > 0) console.log(`${location}: ${cold} in cold storage were not checked`);
  if (expired > 0) {
    console.log(`${location}: the oldest ${expired} have expired by the bucket's lifecycle rule`);
  }
  console.log(`${location}: ${intact} intact, ${findings.length} wrong. Latest link: ${link}`);
}

async function verifyAll(dir: string | undefined, options: VerifyCommandOptions): Promise<void> {
  const link = options.link === undefined ? undefined : parseLink(options.link);
  const from = options.from && parseDate(options.from);
  const stores = dir === undefined ? await stationStores(options) : await storesAt(dir, options);
  if (link && stores.length > 1) {
    throw new AircheckError("invalid", "A link belongs to one folder: name that folder");
  }
  const signal = interruptSignal();
  const verdicts: Verdict[] = [];
  for (const store of stores) {
    {
      using bar = await showProgress(store.location);
      verdicts.push(await verify(store, { link, from, signal, onProgress: bar.update }));
    }
    if (!options.json) print(verdicts.at(-1)!);
  }
  const ok = verdicts.every(({ findings, link }) => link && findings.length === 0);
  if (options.json) console.log(JSON.stringify({ ok, archives: verdicts }));
  if (!ok) Deno.exitCode = 1;
}

/** `verify [DIR]`: checks an archive or a backup against its checksums. */
export function define(command: Command): void {
  command.argument("[dir]", "a folder or s3://bucket/prefix (default: the folders of every channel)")
    .option("--link <link>", "check that the checksum lists still match a link printed earlier")
    .option("--from <date>", "leave out the recordings before this date")
    .option("--json", "print JSON")
    .action(verifyAll);
}
