import type { Command } from "commander";
import { formatDuration, formatInstant } from "../time/format.ts";
import { type Span, totalMs } from "../time/span.ts";
import type { Coverage } from "../timeline/coverage.ts";
import { askCoverage, formatCoverage } from "../timeline/coverage_report.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";

interface CoverageOptions extends CommonOptions {
  readonly from?: string;
  readonly to?: string;
  readonly json?: boolean;
}

function tabulate({ spans, gaps }: Coverage, timeZone: string): string {
  const rowOf = (state: string) => (span: Span): Span & { cells: string[] } => ({
    ...span,
    cells: [
      state,
      formatInstant(span.fromMs, timeZone),
      formatInstant(span.toMs, timeZone),
      formatDuration(totalMs([span])),
    ],
  });
  const rows = [...spans.map(rowOf("recorded")), ...gaps.map(rowOf("MISSING"))].sort((a, b) =>
    a.fromMs - b.fromMs
  );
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
  return `${lines.join("\n")}\n\n${formatDuration(totalMs(spans))} recorded, ${missing}`;
}

/** `coverage`: prints what is recorded and what is missing. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id")
    .option("--from <time>", "where to start; a date alone is that broadcast day (default: the first audio)")
    .option("--to <time>", "where to end (default: the last audio)")
    .option("--json", "print JSON, as /api/channels/{id}/coverage does")
    .action(async (id: string, options: CoverageOptions) => {
      const channel = channelArgument(await openStation(options), id);
      const { timeZone } = channel.calendar;
      const coverage = await askCoverage(channel, options.from, options.to);
      for (const { store, reason } of await channel.catalog.unreachable()) {
        console.error(
          `Warning: ${store.location} cannot be read, so its recordings count as missing: ${reason}`,
        );
      }
      console.log(
        options.json
          ? JSON.stringify(formatCoverage(coverage, timeZone), null, 2)
          : tabulate(coverage, timeZone),
      );
    });
}
