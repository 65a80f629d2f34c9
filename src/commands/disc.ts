import { basename, dirname, resolve } from "node:path";
import { type Command, Option } from "commander";
import type { DeliveryContext } from "../deliver/context.ts";
import { burnDisc } from "../deliver/disc/burn.ts";
import { discOfList } from "../deliver/disc/cut_list.ts";
import { type Disc, writeFiles } from "../deliver/disc/disc.ts";
import { newJobId } from "../deliver/disc/job.ts";
import { checkDisc, openDisc } from "../deliver/disc/open_disc.ts";
import { saveAsFolder, zipOf } from "../deliver/disc/save.ts";
import { savedLists } from "../deliver/disc/saved_lists.ts";
import { readDiscs } from "../deliver/disc/service.ts";
import { submitDisc } from "../deliver/disc/ptburn/disc_job.ts";
import { AircheckError } from "../base/errors.ts";
import { statIfExists } from "../files/write_whole.ts";
import { deliveryContext } from "../station/delivery_context.ts";
import { formatDuration } from "../time/format.ts";
import { addListOptions, type ListOptions, readList } from "./disc_list.ts";
import { interruptSignal } from "./interrupt.ts";
import { type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface DiscOptions extends CommonOptions, ListOptions {
  readonly output?: string;
  readonly force?: boolean;
  readonly burn?: boolean;
  readonly ptburn?: boolean;
  readonly shift: string;
  readonly json?: boolean;
}

async function printOverview(context: DeliveryContext, { json }: DiscOptions): Promise<void> {
  const [lists, discs] = [savedLists(context.database), await readDiscs(context)];
  if (json) return console.log(JSON.stringify({ lists, ...discs }, null, 2));
  for (const { name, list } of lists) console.log(`list   ${name}  (${list.tracks.length} tracks)`);
  for (const { name, status, error } of discs.robots) console.log(`robot  ${name}  ${error || status}`);
  for (const { id, state, title, message } of discs.jobs) {
    console.log(`job    ${id}  ${state}  ${title}  ${message}`);
  }
  console.error(discs.error ?? "To make a disc, name a cut list or give --cut; --help says how.");
}

async function refuseExisting(path: string, { force }: DiscOptions): Promise<void> {
  const info = await statIfExists(path);
  if (!info) return;
  const names = info.isDirectory ? await Array.fromAsync(Deno.readDir(path), ({ name }) => name) : [];
  if (
    info.isDirectory &&
    !names.every((name) => /^(track\d\d\.wav|disc\.(cue|toc)|\d\d .*\.(mp[23]|wav))$/.test(name))
  ) {
    throw new AircheckError("conflict", `${path} holds other files than a disc's: name a new folder`);
  }
  if (force || (info.isDirectory && names.length === 0)) return;
  throw new AircheckError("conflict", `${path} already exists: add --force to replace it`);
}

async function make(context: DeliveryContext, disc: Disc, options: DiscOptions): Promise<string> {
  using progress = await showProgress(disc.titles[0] || "Disc");
  const work = { signal: interruptSignal(), onProgress: progress.update };
  if (options.ptburn) {
    const id = newJobId();
    await submitDisc(context, id, disc, work);
    return id;
  }
  if (options.output === undefined) {
    const words = { "needs-blank": "Waiting for a blank disc", "burning": "Burning", "done": "Done" };
    await burnDisc(context, disc, {
      ...work,
      onStep: (step, goodDiscs) => console.error(`${words[step]} (${goodDiscs} of ${disc.copies} burnt)`),
    });
    return context.disc.drive!;
  }
  const path = resolve(options.output);
  await refuseExisting(path, options);
  const content = await openDisc(context, disc, work.signal);
  if (!/\.zip$/i.test(path)) await saveAsFolder(content, path, work);
  else await writeFiles([await zipOf(content, basename(path), context.clock.nowMs())], dirname(path), work);
  return path;
}

async function run(source: string | undefined, options: DiscOptions): Promise<void> {
  const context = deliveryContext(await openStation(options));
  const hasTarget = options.output !== undefined || options.burn || options.ptburn;
  if (source === undefined && !options.cut && !hasTarget) return await printOverview(context, options);
  if (!/^[-+]?\d{1,5}$/.test(options.shift)) {
    throw new AircheckError("invalid", "--shift must be a whole number of days");
  }
  const disc = discOfList(context, await readList(context, source, options), Number(options.shift));
  if (!hasTarget) {
    throw new AircheckError("invalid", "Say where the disc goes: -o FOLDER, -o FILE.zip, --burn or --ptburn");
  }
  if (disc.action === "print" && !options.ptburn) {
    throw new AircheckError("invalid", "Only --ptburn can print a label");
  }
  const gapMs = disc.action === "print" ? 0 : Math.round(await checkDisc(context, disc));
  if (gapMs > 0) {
    console.error(`Warning: ${formatDuration(gapMs)} was never recorded, and is filled with silence`);
  }
  const made = await make(context, disc, options);
  const key = options.ptburn ? "job" : options.burn ? "drive" : "path";
  console.log(options.json ? JSON.stringify({ [key]: made, gap_seconds: gapMs / 1000 }, null, 2) : made);
}

/** `disc`: makes a disc from a cut list. With no list it shows the saved lists, the robots and the jobs. */
export function define(command: Command): void {
  command.argument("[list]", "a cut list: a JSON file, or the name of a saved one")
    .addOption(
      new Option("-o, --output <path>", "write the disc as a folder, or as a .zip file").conflicts([
        "burn",
        "ptburn",
      ]),
    )
    .option("--force", "replace the disc's files if they exist")
    .addOption(new Option("--burn", "burn the disc with cdrdao in disc.drive").conflicts("ptburn"))
    .option("--ptburn", "send the disc to the Primera robot")
    .option("--shift <days>", "move every cut this many days later, or earlier if negative", "0");
  addListOptions(command);
  command.option("--json", "print the outcome as JSON").action(run);
}
