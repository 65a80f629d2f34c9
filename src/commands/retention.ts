import type { Command } from "commander";
import { printable } from "../base/printable.ts";
import { formatBytes } from "../base/sizes.ts";
import { formatDays } from "../station/retention/forecast.ts";
import { type DueJson, findOutlook, type OutlookJson } from "../station/retention/outlook.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";

/** Files with the same fate are listed up to this many. `--json` lists them all. */
const MAX_LISTED = 5;

function channelLines({ id, due, next }: OutlookJson["channels"][number]): string[] {
  const fateOf = ({ rule, kept_because }: DueJson): string =>
    kept_because ? `Kept despite ${rule}, because ${kept_because}` : `Would go now, by ${rule}`;
  const lines = [...Map.groupBy(due, fateOf)].flatMap(([fate, files]) => [
    `  ${fate}: ${files.length} ${files.length === 1 ? "file" : "files"}`,
    ...files.slice(0, MAX_LISTED).map(({ path }) => `    ${path}`),
    ...files.length > MAX_LISTED
      ? [`    and ${files.length - MAX_LISTED} more, up to ${files.at(-1)!.path}`]
      : [],
  ]);
  if (next) lines.push(`  Next, by ${next.rule}, at about ${next.time}`, `    ${next.path}`);
  return [id, ...lines.length > 0 ? lines : ["  Nothing would be deleted."]];
}

function diskLine({ folders, spare_bytes, days_held, too_small }: OutlookJson["disks"][number]): string {
  const spare = spare_bytes < 0
    ? `${formatBytes(-spare_bytes)} short of keep_free`
    : `${formatBytes(spare_bytes)} left to fill`;
  const verdict = too_small ? ", which is less than the settings keep" : "";
  return `${folders.join(", ")}: ${spare}. It holds ${formatDays(days_held)}${verdict}.`;
}

/** `retention [CHANNEL]`: prints what would be deleted next and why, and deletes nothing. */
export function define(command: Command): void {
  command.argument("[channel]", "only this channel").option("--json", "print JSON, with every file")
    .action(async (id: string | undefined, options: CommonOptions & { json?: boolean }) => {
      const station = await openStation(options);
      try {
        if (id !== undefined) channelArgument(station, id);
        const all = await findOutlook(station);
        const channels = all.channels.filter((channel) => channel.id === (id ?? channel.id));
        const disks = all.disks.filter((disk) => id === undefined || disk.channels.includes(id));
        const lines = [...channels.flatMap(channelLines), "", ...disks.map(diskLine)].map(printable);
        console.log(
          "%s",
          options.json ? JSON.stringify({ ...all, channels, disks }, null, 2) : lines.join("\n"),
        );
        for (const problem of all.problems) console.error("%s", printable(problem));
        if (all.problems.length > 0) Deno.exitCode = 1;
      } finally {
        station.close();
      }
    });
}
