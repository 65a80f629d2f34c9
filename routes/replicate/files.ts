// What a peer store reads: a channel's recordings as they are stored.
import { formatLine } from "../../src/archive/checksums/format.ts";
import { CHECKSUM_ENDING, listedChecksum } from "../../src/archive/checksums/look_up.ts";
import { levelsPath } from "../../src/archive/levels_path.ts";
import { type PeerListing, statHeaders } from "../../src/archive/stores/peer_protocol.ts";
import type { RecordingFile } from "../../src/archive/recording.ts";
import { readChunks } from "../../src/archive/stores/store_files.ts";
import { utf8 } from "../../src/audio/bytes.ts";
import { AircheckError } from "../../src/base/errors.ts";
import { type Offer, offerOf } from "../../src/replicate/offer.ts";
import { ownCatalog } from "../../src/station/replicas.ts";
import type { Services } from "../../src/station/services.ts";
import { admitAudio } from "../access/guard.ts";
import { sendResource } from "../byte_range.ts";
import type { App, RequestContext } from "../context.ts";

function offerFor(c: RequestContext, { station }: Services): Promise<Offer> {
  return offerOf(ownCatalog(station, c.req.param("id")!), station.calendar.timeZone);
}

async function fileFor(
  c: RequestContext,
  services: Services,
  name: string = c.req.param("name")!,
): Promise<RecordingFile> {
  const { files, outages } = await offerFor(c, services);
  const file = files.get(name);
  if (!file && outages) throw new AircheckError("busy", `${name} cannot be found now: ${outages[0].reason}`);
  if (!file) throw new AircheckError("not-found", `There is no recording called ${name}`);
  return file;
}

async function sendStored(c: RequestContext, { store }: RecordingFile, path: string): Promise<Response> {
  const stat = await store.stat(path);
  if (!stat) throw new AircheckError("not-found", `There is nothing at ${c.req.path}`);
  return await sendResource(c, {
    byteLength: stat.size,
    etag: `"${stat.size}-${stat.modifiedMs}"`,
    headers: { "Content-Type": "application/octet-stream", ...statHeaders(stat) },
    read: (start, end, signal) => readChunks(store, path, { start, end, signal }),
  });
}

/** The line of `sha256sum` for a recording under its offered name, as it was noted when the recording was finished. */
async function sendChecksum(c: RequestContext, services: Services): Promise<Response> {
  const name = c.req.param("name")!.slice(0, -CHECKSUM_ENDING.length);
  const { store, path } = await fileFor(c, services, name);
  const sha256 = await listedChecksum(store, path);
  if (!sha256) throw new AircheckError("not-found", `${name} has no checksum`);
  const line = utf8(formatLine({ kind: "sum", path: name, sha256 }));
  return await sendResource(c, {
    byteLength: line.length,
    etag: `"${sha256}"`,
    headers: {
      "Content-Type": "application/octet-stream",
      ...statHeaders({ size: line.length, modifiedMs: 0 }),
    },
    read: (start, end) => ReadableStream.from([line.slice(start, end)]),
  });
}

/** Anyone but a peer with a token takes a stored file as an export, which can be turned off and is audited. */
function admitFile(c: RequestContext, services: Services, file: RecordingFile): void {
  if (c.get("visitor").via === "peer") return;
  const channelId = c.req.param("id")!;
  // A file that grows keeps one span, so that a mirror with no token makes one entry for it and not thousands.
  const span = { fromMs: file.namedMs, toMs: file.namedMs + services.station.settings.file_length };
  if (c.get("visitor").grant) throw new AircheckError("forbidden", "A link does not give stored files");
  admitAudio(c, services, { channelId, span, purpose: "export" });
}

/** `GET /api/channels/{id}/files`, and each file in it. */
export function addFileRoutes(app: App, services: Services): void {
  app.get("/api/channels/:id/files", async (c) => {
    const { timeZone, files, outages, changedMs } = await offerFor(c, services);
    const headers = {
      "Cache-Control": "no-store",
      ...statHeaders({ size: files.size, modifiedMs: changedMs }),
    };
    if (c.req.method === "HEAD") return c.body(null, 200, headers);
    return c.json(
      { version: 1, timezone: timeZone, files: [...files.keys()], outages } satisfies PeerListing,
      200,
      headers,
    );
  });
  app.get("/api/channels/:id/files/:name", async (c) => {
    if (c.req.param("name").endsWith(CHECKSUM_ENDING)) return await sendChecksum(c, services);
    const file = await fileFor(c, services);
    admitFile(c, services, file);
    return await sendStored(c, file, file.path);
  });
  app.get("/api/channels/:id/files/:name/levels", async (c) => {
    const file = await fileFor(c, services);
    return await sendStored(c, file, levelsPath(file.path));
  });
}
