import { extname, join } from "node:path";
import { type Command, Option } from "commander";
import { AircheckError } from "../base/errors.ts";
import { openAnswer } from "../playback/open_answer.ts";
import { readAnswer } from "../playback/read_answer.ts";
import type { Answer, Container } from "../playback/request.ts";
import { freeChunk } from "../files/spent_chunks.ts";
import { statIfExists, writeWhole } from "../files/write_whole.ts";
import { defaultProcessing, parseProcessing } from "../render/options.ts";
import { type OptionName, PROCESSING_OPTIONS } from "../render/settings.ts";
import { formatDuration, formatInstant, formatSpan } from "../time/format.ts";
import { parseEnd, parseTime } from "../time/parse.ts";
import { fixStart, fixTime } from "../time/relative.ts";
import { mergeSpans, type Span, subtractSpans, totalMs } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { type Coverage, findCoverage } from "../timeline/coverage.ts";
import { formatCoverage, parseCandidate } from "../timeline/coverage_report.ts";
import { interruptSignal } from "./interrupt.ts";
import { channelArgument, type CommonOptions, openStation } from "./open_station.ts";
import { showProgress } from "./progress.ts";

interface CutOptions extends CommonOptions, Partial<Record<OptionName, string>> {
  readonly output: string;
  readonly force?: boolean;
  readonly gaps: "silence" | "skip";
  readonly candidate?: string;
  readonly unreadable: "refuse" | "silence";
  readonly json?: boolean;
}

const MAX_LISTED = 20;

function containerOf(path: string): Container {
  const extension = extname(path).toLowerCase().slice(1);
  if (extension === "mp3" || extension === "mp2" || extension === "wav") return extension;
  throw new AircheckError("invalid", `${path} must end in .mp3, .wav or .mp2, or be a folder that exists`);
}

async function refuseExisting(path: string, { force }: CutOptions): Promise<void> {
  if (force || !await statIfExists(path)) return;
  throw new AircheckError("conflict", `${path} already exists: add --force to replace it`);
}

async function* withProgress(
  chunks: AsyncIterable<Uint8Array>,
  { fileName, byteLength }: Answer,
): AsyncGenerator<Uint8Array> {
  using progress = await showProgress(fileName);
  let done = 0;
  for await (const chunk of chunks) {
    yield chunk;
    progress.update(done += chunk.length, byteLength);
    freeChunk(chunk);
  }
}

function warnOf(
  { calendar }: Channel,
  spans: readonly Span[],
  [one, many]: readonly [string, string],
  fate: string,
): void {
  for (const span of spans.slice(0, MAX_LISTED)) {
    const { from, to } = formatSpan(span, calendar.timeZone);
    console.error(`Warning: ${one} of ${formatDuration(totalMs([span]))} from ${from} to ${to} ${fate}`);
  }
  if (spans.length <= MAX_LISTED) return;
  const total = formatDuration(totalMs(spans));
  console.error(`Warning: there are ${spans.length} ${many} in all, of ${total}; coverage lists them`);
}

function warnOfStates(channel: Channel, coverage: Coverage, options: CutOptions): void {
  const fate = options.gaps === "skip" ? "is left out" : "is filled with silence";
  const gaps = coverage.gaps.flatMap((gap) => subtractSpans(gap, coverage.damaged));
  warnOf(channel, gaps, ["a gap", "gaps"], fate);
  warnOf(channel, coverage.damaged, ["damage", "damaged spans"], fate);
  warnOf(channel, coverage.unreadable, ["unreadable audio", "unreadable spans"], fate);
  const isHiding = !options.candidate && coverage.doubtful.some(({ candidates }) => candidates > 1);
  const doubt = `may have aired at another time${isHiding ? "; --candidate 2 gives what it hides" : ""}`;
  warnOf(channel, mergeSpans(coverage.doubtful), ["audio", "doubtful spans"], doubt);
}

async function cut(id: string, from: string, to: string, options: CutOptions): Promise<void> {
  const station = await openStation(options);
  const channel = channelArgument(station, id);
  const { timeZone } = channel.calendar;
  const nowMs = channel.clock.nowMs();
  const fromMs = parseTime(fixStart(from, channel.calendar, nowMs), channel.calendar);
  const toMs = parseEnd(fixTime(to, channel.calendar, nowMs), fromMs, channel.calendar);
  const isFolder = (await statIfExists(options.output))?.isDirectory;
  const container = isFolder ? undefined : containerOf(options.output);
  const processing = {
    ...container === "wav" && defaultProcessing(station.settings, "wav"),
    ...parseProcessing(options),
  };
  // Before the work, since measuring a loudness may take minutes.
  if (!isFolder) await refuseExisting(options.output, options);

  const signal = interruptSignal();
  if (processing.loudnessLufs !== undefined && Deno.stderr.isTerminal()) {
    console.error("Measuring the loudness…");
  }
  const candidate = parseCandidate(options.candidate);
  const skipGaps = options.gaps === "skip";
  const answer = await openAnswer(channel, {
    fromMs,
    toMs,
    container,
    processing,
    skipGaps,
    candidate,
    silencesUnreadable: options.unreadable === "silence",
    follow: true,
    signal,
  });
  const path = isFolder ? join(options.output, answer.fileName) : options.output;
  await refuseExisting(path, options);
  if (answer.isLive) console.error(`Following the recording until ${formatInstant(toMs, timeZone)}`);
  await writeWhole(path, withProgress(readAnswer(channel, answer, { signal }), answer), {
    overwrite: options.force,
    signal,
  });

  // Reading may have found damage that was not known before.
  const after = await findCoverage(channel.catalog, answer.span, candidate);
  const { damaged } = after;
  const gaps = mergeSpans([...answer.gaps, ...damaged]);
  const coverage = answer.isLive ? after : { ...answer, damaged, gaps };
  warnOfStates(channel, coverage, options);
  const { spans: _, ...states } = formatCoverage(coverage, timeZone);
  const facts = { file: path, bytes: answer.byteLength, ...formatSpan(answer.span, timeZone), ...states };
  console.log(options.json ? JSON.stringify(facts, null, 2) : path);
}

/** `cut`: writes a span of a channel to a file, with the same bytes as its URL gives. */
export function define(command: Command): void {
  command.argument("<channel>", "the channel's id")
    .argument("<from>", "the start, such as 2015-01-01T12:00:00")
    .argument("<to>", "the end; a time with no date means the first such time after the start")
    .option(
      "-o, --output <file>",
      "an .mp3, .wav or .mp2 file; or a folder, for a file named by channel and time",
      ".",
    )
    .option("--force", "replace the file if it exists")
    .addOption(
      new Option("--gaps <how>", "fill gaps with silence, or skip them").choices(["silence", "skip"])
        .default("silence"),
    )
    .addOption(
      new Option("--unreadable <how>", "fail if some audio cannot be read now, or treat it as a gap")
        .choices(["refuse", "silence"]).default("refuse"),
    )
    .option("--candidate <number>", "where recordings overlap, 2 or more selects a hidden recording");
  for (const [name, { min, max, unit, help }] of Object.entries(PROCESSING_OPTIONS)) {
    command.option(
      `--${name} <${unit}>`,
      `${help[0].toLowerCase()}${help.slice(1)}; ${min} to ${max}, or off`,
    );
  }
  command.option("--json", "print the file's name, size, span, gaps and other faults as JSON").action(cut);
}
