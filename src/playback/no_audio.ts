import { AircheckError } from "../base/errors.ts";
import { formatInstant, formatSpan } from "../time/format.ts";
import type { Span } from "../time/span.ts";
import type { Channel } from "../timeline/channel.ts";
import { firstAudioMs, lastRecording } from "../timeline/coverage.ts";

/** The error for a span with no audio at all. It names the nearest recorded times. */
export async function noAudioError(
  { id, catalog, calendar }: Channel,
  span: Span,
  { damaged = [], candidate = 1 }: { readonly damaged?: readonly Span[]; readonly candidate?: number } = {},
): Promise<AircheckError> {
  const format = (timeMs: number | undefined): string | null =>
    timeMs === undefined ? null : formatInstant(timeMs, calendar.timeZone);
  const before = format((await lastRecording(catalog, span.fromMs))?.endMs);
  const after = format(await firstAudioMs(catalog, span.fromMs));
  const unreachable = (await catalog.unreachable()).length;
  const sentences = [
    `${id} has no ${candidate > 1 ? `candidate ${candidate}` : "audio"} from ${format(span.fromMs)} to ${
      format(span.toMs)
    }.`,
    damaged.length > 0 && "What was recorded there is damaged.",
    before && `The nearest before ends at ${before}.`,
    after && `The nearest after starts at ${after}.`,
    !before && !after && "It has no recordings at all.",
    unreachable > 0 && `${unreachable} of its folders cannot be read.`,
  ];
  return new AircheckError("not-found", sentences.filter(Boolean).join(" "), {
    details: {
      nearest: { before, after },
      ...damaged.length > 0 && { damaged: damaged.map((each) => formatSpan(each, calendar.timeZone)) },
    },
  });
}
