import type { Command } from "commander";
import { formatDuration, formatInstant } from "../time/format.ts";
import { type Span, subtractSpans, totalMs } from "../time/span.ts";
import type { Coverage } from "../timeline/coverage.ts";
import { askCoverage, formatCoverage, parseCandidate } from "../timeline/coverage_report.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";

interface CoverageOptions extends CommonOptions {
  readonly from?: string;
  readonly to?: string;
  readonly candidate?: string;
  readonly json?: boolean;
}

function tabulate({ spans, gaps, doubtful, damaged, unreadable }: Coverage, timeZone: string): string {
  const rowOf = (state: string, span: Span, note: string = ""): Span & { cells: string[] } => ({
    ...span,
    cells: [
      state,
      formatInstant(span.fromMs, timeZone),
      formatInstant(span.toMs, timeZone),
      formatDuration(totalMs([span])),
      note,
    ],
  });
  const rows = [
    ...spans.flatMap((span) => subtractSpans(span, doubtful)).map((span) => rowOf("recorded", span)),
    ...gaps.flatMap((gap) => subtractSpans(gap, damaged)).map((gap) => rowOf("MISSING", gap)),
    ...doubtful.map((each) =>
      rowOf("DOUBTFUL", each, each.reason + (each.candidates > 1 ? `, ${each.candidates} candidates` : ""))
    ),
    ...damaged.map((each) => rowOf("DAMAGED", each, each.reason)),
    ...unreadable.map((each) => rowOf("UNREADABLE", each, each.reason)),
  ].sort((a, b) => a.fromMs - b.fromMs);
  if (rows.length === 0) return "Nothing is recorded.";
  const widths = rows[0].cells.map((_, column) =>
    rows.reduce((most, { cells }) => Math.max(most, cells[column].length), 0)
  );
  const lines = rows.map(({ cells }) =>
    cells.map((cell, column) => cell.padEnd(widths[column])).join("  ").trimEnd()
  );
  const missing = gaps.length === 0
    ? "no gaps"
    : `${formatDuration(totalMs(gaps))} missing in ${gaps.length} ${gaps.length === 1 ? "gap" : "gaps"}`;
  const others = Object.entries({ doubtful, damaged, unreadable }).filter(([, each]) => each.length > 0)
    .map(([state, each]) => `, ${formatDuration(totalMs(each))} ${state}`).join("");
  return `${lines.join("\n")}\n\n${formatDuration(totalMs(spans))} recorded, ${missing}${others}`;
}

/** `coverage`: prints what is recorded and what is missing. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id")
    .option("--from <time>", "where to start; a date alone is that broadcast day (default: the first audio)")
    .option("--to <time>", "where to end (default: the last audio)")
    .option("--candidate <number>", "where recordings overlap, 2 or more shows the hidden audio")
    .option("--json", "print JSON, as /api/channels/{id}/coverage does")
    .action(async (id: string, options: CoverageOptions) => {
      const channel = channelArgument(await openStation(options), id);
      const { timeZone } = channel.calendar;
      const coverage = await askCoverage(
        channel,
        options.from,
        options.to,
        parseCandidate(options.candidate),
      );
      for (const { store, reason } of await channel.catalog.unreachable()) {
        console.error(
          `Warning: ${store.location} cannot be read: ${reason}`,
        );
      }
      console.log(
        options.json
          ? JSON.stringify(formatCoverage(coverage, timeZone), null, 2)
          : tabulate(coverage, timeZone),
      );
    });
}
