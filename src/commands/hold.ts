import type { Command } from "commander";
import { storeEntry } from "../access/audit_table.ts";
import { migrateAccess } from "../access/tables.ts";
import { addNote, type Note, removeNote } from "../archive/notes/note_book.ts";
import { printable } from "../base/printable.ts";
import { isUrl } from "../schema/fields.ts";
import { listNotes, noteBookOf } from "../station/notes.ts";
import type { Station } from "../station/station.ts";
import { formatSpan } from "../time/format.ts";
import { parseEnd, parseTime } from "../time/parse.ts";
import { fixStart, fixTime } from "../time/relative.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { systemUser } from "./system_user.ts";

interface HoldOptions extends CommonOptions {
  readonly note?: string;
  readonly json?: boolean;
}

type Work = (station: Station, options: HoldOptions, ...args: string[]) => Promise<void>;

/** Makes a change with its line in the audit trail. A trail that cannot be opened stops it beforehand. */
async function audited(
  station: Station,
  channelId: string,
  action: string,
  change: () => Promise<Note>,
): Promise<string> {
  migrateAccess(station.database);
  const hold = await change();
  const entry = {
    timeMs: station.clock.nowMs(),
    action,
    channelId,
    span: hold,
    detail: `${hold.id} ${hold.text}`,
  };
  storeEntry(station.database, { ...entry, user: systemUser(), via: "command", address: "" });
  const { from, to } = formatSpan(hold, station.calendar.timeZone);
  console.error(
    `${action === "hold-add" ? "Put a hold on" : "Took a hold off"} ${channelId} from ${from} to ${to}.`,
  );
  return hold.id;
}

const add: Work = async (station, { note = "" }, channel, from, to) => {
  const { id, calendar } = channelArgument(station, channel);
  const createdMs = station.clock.nowMs();
  const fromMs = parseTime(fixStart(from, calendar, createdMs), calendar);
  const span = { fromMs, toMs: parseEnd(fixTime(to, calendar, createdMs), fromMs, calendar) };
  const draft = { ...span, text: note, by: systemUser(), createdMs };
  console.log(await audited(station, id, "hold-add", () => addNote(noteBookOf(station, id), "hold", draft)));
  const { source, folders, ship } = station.settings.channels[id];
  const remote = [...folders, ship?.to ?? ""].filter(isUrl);
  if (remote.length > 0 || source?.mirror) {
    console.error(
      "A hold does not stop another recorder, or a bucket's lifecycle rule, from deleting its own copy.",
    );
  }
};

const remove: Work = async (station, _options, channel, holdId) => {
  const { id } = channelArgument(station, channel);
  const who = { by: systemUser(), timeMs: station.clock.nowMs() };
  await audited(station, id, "hold-remove", () => removeNote(noteBookOf(station, id), "hold", holdId, who));
};

const list: Work = async (station, { json }, channel?: string) => {
  const ids = channel === undefined ? [...station.channels.keys()] : [channelArgument(station, channel).id];
  const found = await Promise.all(ids.map((id) => listNotes(station, id, "hold")));
  const holds = found.flatMap(({ entries }) => entries);
  const lines = holds.map(({ channel, id, from, to, by, text }) =>
    printable([channel, id, from, to, by, text].join("  "))
  );
  if (json || holds.length > 0) console.log("%s", json ? JSON.stringify(holds, null, 2) : lines.join("\n"));
  const problems = found.flatMap(({ problems }) => problems);
  for (const problem of problems) console.error("%s", printable(problem));
  if (problems.length > 0) Deno.exitCode = 1;
  else if (holds.length === 0 && !json) console.error("There are no holds.");
};

/** `hold add|list|remove`. A running server follows at once. */
export function define(command: Command): void {
  command.configureHelp({ showGlobalOptions: true });
  function sub(usage: string, summary: string, work: Work): Command {
    const made = command.command(usage).description(summary);
    return made.action(async () => {
      const options = made.optsWithGlobals<HoldOptions>();
      const station = await openStation(options);
      await work(station, options, ...made.args).finally(() => station.close());
    });
  }
  sub(
    "add <channel> <from> <to>",
    "Keep a span and its logs from being deleted, and print the hold's id",
    add,
  )
    .option("--note <text>", "the reason for the hold");
  sub("list [channel]", "List the holds", list).option("--json", "print JSON");
  sub("remove <channel> <id>", "Remove a hold. Its recordings and logs may then be deleted at once", remove);
}
