// A finished proof of airing, as plain data. Signed links keep it as JSON, so members may only be added.
import { tidyTitle } from "../playback/clip_title.ts";
import { MINUTE_MS, type Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import type { Findings, LogQuery } from "./library.ts";
import type { Hearing, ProofRow } from "./proof.ts";

/** All that a report shows. */
export interface Report {
  readonly station: string;
  readonly channel: Pick<Channel, "id" | "title" | "calendar">;
  readonly query: LogQuery;
  readonly madeMs: number;
  /** Undefined in a report on a spot alone. */
  readonly found?: Pick<Findings, "entries" | "problems">;
  readonly hearing?: Hearing;
  readonly rows: readonly ProofRow[];
}

/** A row's audio, and the text for its name and tag. */
export interface RowClip {
  readonly span: Span;
  readonly title?: string;
}

/** The clip of an entry with no end. */
const OPEN_ENDED_CLIP_MS = MINUTE_MS;

/** Undefined where there is no recording to play. Audio that is not the logged spot never carries the log's text. */
export function clipOf({ entry, airing, audio, outcome }: ProofRow, { madeMs }: Report): RowClip | undefined {
  if (audio !== "present" && audio !== "silent" && audio !== "doubtful") return undefined;
  const { fromMs, toMs } = airing ?? entry!;
  const span = {
    fromMs: Math.round(fromMs!),
    toMs: Math.round(Math.min(madeMs, toMs && toMs > fromMs! ? toMs : fromMs! + OPEN_ENDED_CLIP_MS)),
  };
  const isAsLogged = entry && outcome !== "wrong-cut" && outcome !== "not-heard";
  return span.toMs > span.fromMs
    ? { span, title: tidyTitle(isAsLogged ? entry.text : airing?.spot) }
    : undefined;
}

/** What it is about: the words and the spots. */
export function subjectOf({ query, hearing }: Report): string {
  return [query.text, ...hearing?.findings.spots ?? []].filter(Boolean).join(", ");
}

/** The report with every message passed through `hide`. */
export function withMessagesHidden(report: Report, hide: (text: string) => string): Report {
  const { found, hearing } = report;
  return {
    ...report,
    found: found &&
      { ...found, problems: found.problems.map((each) => ({ ...each, message: hide(each.message) })) },
    hearing: hearing && {
      ...hearing,
      findings: {
        ...hearing.findings,
        unsearched: hearing.findings.unsearched.map((hole) => ({
          ...hole,
          detail: hole.detail && hide(hole.detail),
        })),
      },
    },
  };
}

/** The report as it leaves the station: without notes on how the logs were read, or anything that no row shows. */
export function forSending(report: Report, hide: (text: string) => string): Report {
  const { found, hearing } = report;
  return withMessagesHidden({
    ...report,
    rows: report.rows.map((row) => ({ ...row, url: undefined })),
    found: found && {
      entries: found.entries.filter(({ aired }) => aired === false),
      problems: found.problems.filter(({ level }) => level === "error"),
    },
    hearing: hearing && { ...hearing, findings: { ...hearing.findings, airings: [], otherCuts: [] } },
  }, hide);
}
