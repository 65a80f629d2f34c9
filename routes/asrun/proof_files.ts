// A report as files: its CSV, and one ZIP with the page and every clip.
import { formatProofCsv, type ProofRow } from "../../src/asrun/proof.ts";
import { clipOf, type Report } from "../../src/asrun/report.ts";
import { AircheckError } from "../../src/base/errors.ts";
import type { DiscFile } from "../../src/deliver/disc/disc.ts";
import { zipOf } from "../../src/deliver/disc/save.ts";
import { safeName } from "../../src/files/safe_name.ts";
import { titledName } from "../../src/playback/clip_title.ts";
import { openAnswer } from "../../src/playback/open_answer.ts";
import { readAnswer } from "../../src/playback/read_answer.ts";
import { assertCapacity } from "../../src/render/jobs.ts";
import type { Services } from "../../src/station/services.ts";
import { admitAudio, checkExport } from "../access/guard.ts";
import { ownOrigin } from "../access/origin.ts";
import { attachment, sendResource } from "../byte_range.ts";
import { clipHref } from "../client/clip_page.ts";
import { languageOf } from "../client/page.ts";
import type { RequestContext } from "../context.ts";
import { offlineProofPage } from "./proof_page.ts";

function nameOf({ channel, query }: Report, extension: string): string {
  return safeName(`proof_${channel.id}_${query.from}_${query.to}.${extension}`);
}

function csvOf(
  { channel, rows, found, hearing }: Report,
  linkOf: (row: ProofRow) => string | undefined,
): string {
  return formatProofCsv(channel, rows.map((row) => ({ ...row, url: linkOf(row) })), found, hearing);
}

/** The CSV file, with each row's link from `linkOf`. */
export function sendProofCsv(
  c: RequestContext,
  report: Report,
  linkOf = (row: ProofRow) => row.url,
): Response {
  return c.body(csvOf(report, linkOf), 200, {
    "Content-Type": "text/csv; charset=utf-8",
    "Content-Disposition": attachment(nameOf(report, "csv")),
  });
}

/** The CSV file of a signed link, whose rows carry its token. */
export function sendSharedCsv(c: RequestContext, { station }: Services, report: Report): Response {
  const [origin, token] = [ownOrigin(c, station.settings.server), c.req.query("token")];
  return sendProofCsv(c, report, (row) => {
    const clip = clipOf(row, report);
    return clip && origin + clipHref(report.channel, { span: clip.span, token });
  });
}

function textFile(name: string, text: string): DiscFile {
  const bytes = new TextEncoder().encode(text);
  return { name, byteLength: bytes.length, read: () => ReadableStream.from([bytes]) };
}

/** The ZIP file. A clip that has been deleted since the report was made is left out, and its row says so. */
export async function sendProofZip(c: RequestContext, services: Services, report: Report): Promise<Response> {
  checkExport(c);
  const { station } = services;
  const [channel, { signal }] = [station.channel(report.channel.id), c.req.raw];
  const admit = (): void => assertCapacity(station.settings.render_jobs);
  const tracks: DiscFile[] = [];
  const names = new Map<ProofRow, string>();
  let isRendered = false;
  for (const [index, row] of report.rows.entries()) {
    const clip = clipOf(row, report);
    if (!clip) continue;
    signal.throwIfAborted();
    admitAudio(c, services, { channelId: channel.id, span: clip.span, purpose: "export" });
    const request = { ...clip.span, container: "mp3", tags: { title: clip.title }, signal, admit } as const;
    const answer = await openAnswer(channel, request).catch((error) => {
      if (!(error instanceof AircheckError && error.kind === "not-found")) throw error;
    });
    if (!answer) continue;
    isRendered ||= answer.isRendered;
    // The number keeps two rows of one time apart.
    const number = String(index + 1).padStart(String(report.rows.length).length, "0");
    const name = `clips/${number}_${titledName(answer.fileName, clip.title)}`;
    names.set(row, name);
    tracks.push({
      name,
      byteLength: answer.byteLength,
      read: (signal) => readAnswer(channel, answer, { signal }),
    });
  }
  const hrefOf = (row: ProofRow): string | undefined =>
    names.get(row)?.split("/").map(encodeURIComponent).join("/");
  const sheets = [
    textFile("report.html", await offlineProofPage(languageOf(c), report, hrefOf)),
    textFile("report.csv", csvOf(report, (row) => names.get(row))),
  ];
  const zip = await zipOf({ tracks, sheets, gapMs: 0 }, nameOf(report, "zip"), report.madeMs);
  return await sendResource(c, {
    byteLength: zip.byteLength,
    isWholeOnly: true,
    headers: { "Content-Type": "application/zip", "Content-Disposition": attachment(zip.name) },
    admit: isRendered ? admit : undefined,
    read: (_start, _end, signal) => zip.read(signal),
  });
}
