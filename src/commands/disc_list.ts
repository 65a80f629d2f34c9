// The cut list that the `disc` command is given: a file, a saved list or flags.
import { type Command, Option } from "commander";
import type { DeliveryContext } from "../deliver/context.ts";
import { type CutList, cutListSchema } from "../deliver/disc/cut_list.ts";
import { loadList } from "../deliver/disc/saved_lists.ts";
import { AircheckError, messageOf } from "../base/errors.ts";
import { statIfExists } from "../files/write_whole.ts";
import { decodeSettings } from "../settings/text.ts";
import { validate } from "../schema/validate.ts";

/** The flags that make up a cut list, or replace parts of one. */
export interface ListOptions {
  readonly cut?: readonly string[];
  readonly title?: readonly string[];
  readonly data?: boolean;
  readonly copies?: string;
  readonly action?: string;
  readonly numbers?: boolean;
}

const MAX_LIST_BYTES = 1_000_000;

/** Adds those flags to a command. */
export function addListOptions(command: Command): void {
  const collect = (value: string, values: string[] = []): string[] => [...values, value];
  command.option("--cut <channel,from,to[,name]>", "add a track; repeat it for more", collect)
    .option("--title <text>", "a line of the disc's title; up to three", collect)
    .option("--data", "make a data disc of files as they were recorded, not an audio disc")
    .option("--copies <count>", "how many discs to burn")
    .addOption(new Option("--action <what>", "what the robot does").choices(["both", "burn", "print"]))
    .option("--numbers", "print the tracks' numbers on the label");
}

async function readSource(context: DeliveryContext, source: string): Promise<CutList> {
  const info = await statIfExists(source);
  try {
    if (!info || info.isDirectory) return loadList(context.database, source);
    if (info.size > MAX_LIST_BYTES) throw new Error("it is over 1 MB");
    return validate(cutListSchema, JSON.parse(decodeSettings(await Deno.readFile(source), source)), source);
  } catch (cause) {
    if (cause instanceof AircheckError && cause.kind === "invalid") throw cause;
    const message = info?.isFile
      ? `Cannot read the cut list ${source}: ${messageOf(cause)}`
      : `${messageOf(cause)}, and no file of that name`;
    throw new AircheckError("invalid", message, { cause });
  }
}

function trackOf(flag: string): CutList["tracks"][number] {
  const [channel, from, to, ...name] = flag.split(",");
  if (to !== undefined) return { channel: channel.trim(), from, to, title: name.join(",") };
  throw new AircheckError("invalid", `--cut ${flag} must be like ch1,2015-01-01T12:00:00,12:05:00`);
}

/** The list that `source` names, if any, with what the flags add and replace. */
export async function readList(
  context: DeliveryContext,
  source: string | undefined,
  { cut = [], title, data, copies, action, numbers }: ListOptions,
): Promise<CutList> {
  if (source === undefined && cut.length === 0) {
    throw new AircheckError("invalid", "Name a cut list, or give --cut");
  }
  const list = source === undefined ? undefined : await readSource(context, source);
  return validate(cutListSchema, {
    ...list,
    tracks: [...list?.tracks ?? [], ...cut.map(trackOf)],
    titles: title ?? list?.titles,
    kind: data ? "data" : list?.kind,
    copies: copies === undefined ? list?.copies : Number(copies),
    action: action ?? list?.action,
    numbers: numbers ?? list?.numbers,
  }, "The cut list");
}
