import { until } from "./tools.ts";
import type { SimulatedClock } from "./simulated_clock.ts";
import { NOON } from "./archive.ts";

/** Questions to a server about `ch1`. Times are seconds after NOON. */
export function statesAt(url: string, clock?: SimulatedClock) {
  const at = (seconds: number) => new Date(NOON + seconds * 1000).toISOString();
  const clipUrl = (from: number, to?: number, more = "") =>
    `${url}/ch1/${at(from)}?${to === undefined ? "" : `to=${at(to)}`}${more}`;
  return {
    at,
    clipUrl,
    async clip(from: number, to?: number, more = "") {
      const response = await fetch(clipUrl(from, to, more));
      const bytes = await response.bytes();
      const problem = response.ok ? undefined : JSON.parse(new TextDecoder().decode(bytes));
      return { status: response.status, headers: response.headers, bytes, problem };
    },
    /** Each member of the coverage, as pairs of whole seconds. */
    async coverage(from: number, to: number) {
      const json: Record<string, { from: string; to: string }[]> =
        await (await fetch(`${url}/api/channels/ch1/coverage?from=${at(from)}&to=${at(to)}`)).json();
      const pair = (span: { from: string; to: string }) =>
        [span.from, span.to].map((time) => Math.round((Date.parse(time) - NOON) / 1000));
      return Object.fromEntries(
        Object.entries(json).filter(([, spans]) => spans.length > 0).map((
          [name, spans],
        ) => [name, spans.map(pair)]),
      );
    },
    /** Lets the simulated clock run until an alarm stands, or does not. */
    alarm: (kind: string, isStanding = true) =>
      until(`${kind} to be ${isStanding ? "raised" : "cleared"}`, async () => {
        clock?.advance(2000);
        return (await (await fetch(`${url}/healthz`)).json()).warnings.includes(kind) === isStanding;
      }),
  };
}
