// The ways in which a request can give a spot: by its saved name, as its body, or as a span of a channel.
import { join } from "node:path";
import { HTTPException } from "hono/http-exception";
import { AircheckError } from "../../src/base/errors.ts";
import { safeName } from "../../src/files/safe_name.ts";
import { removeIfExists, writeWhole } from "../../src/files/write_whole.ts";
import { checkSpotNames } from "../../src/spots/search.ts";
import type { Wanted } from "../../src/spots/searches.ts";
import { MAX_SPOT_BYTES } from "../../src/spots/size_limit.ts";
import { readSpotFile, readSpotSpan, type SpotFile, tidyName, tooLarge } from "../../src/spots/spot.ts";
import type { Services } from "../../src/station/services.ts";
import { formatLocal } from "../../src/time/format.ts";
import { parseEnd, parseTime } from "../../src/time/parse.ts";
import type { Channel } from "../../src/timeline/channel.ts";
import type { RequestContext } from "../context.ts";

/** Each takes up to `MAX_SPOT_BYTES` of the temporary folder. */
const MAX_UPLOADS = 4;
let uploadCount = 0;

async function* bodyOf(c: RequestContext, fileName: string): AsyncGenerator<Uint8Array> {
  const refusal = new HTTPException(413, { message: tooLarge(fileName).message });
  if (Number(c.req.header("Content-Length")) > MAX_SPOT_BYTES) throw refusal;
  let size = 0;
  for await (const chunk of c.req.raw.body ?? []) {
    if ((size += chunk.length) > MAX_SPOT_BYTES) throw refusal;
    yield chunk;
  }
}

async function readUpload(c: RequestContext, fileName: string): Promise<SpotFile> {
  if (uploadCount >= MAX_UPLOADS) {
    throw new AircheckError("busy", "Other spots are being uploaded: try again shortly");
  }
  uploadCount++;
  let folder: string | undefined;
  try {
    folder = await Deno.makeTempDir({ prefix: "aircheck-upload-" });
    const path = join(folder, safeName(fileName.slice(-40)));
    await writeWhole(path, bodyOf(c, fileName), { sync: false });
    return await readSpotFile(path, fileName);
  } finally {
    uploadCount--;
    if (folder) await removeIfExists(folder);
  }
}

/** The audio that a request brings: its body if it has `file`, or `like_from` to `like_to` of a channel. */
export async function givenSpot(c: RequestContext, channelOf: () => Channel): Promise<SpotFile | undefined> {
  const { file, like_from, like_to } = c.req.query();
  if (file !== undefined) return await readUpload(c, tidyName(file).slice(-100) || "upload");
  if (like_from === undefined && like_to === undefined) return undefined;
  if (!like_from || !like_to) throw new AircheckError("invalid", "Give both like_from and like_to");
  const channel = channelOf();
  const fromMs = parseTime(like_from, channel.calendar);
  const audio = await readSpotSpan(channel, { fromMs, toMs: parseEnd(like_to, fromMs, channel.calendar) });
  return { name: `${channel.id} ${formatLocal(fromMs, channel.calendar.timeZone)}`, audio };
}

/** The saved spots that a request names with `spot`, or the spots of the search that it names with `search`. */
export function namedSpots(
  c: RequestContext,
  { spots: { library, searches } }: Services,
): Wanted | undefined {
  const [names, id] = [c.req.queries("spot")?.filter(Boolean) ?? [], c.req.query("search")];
  if (id) return searches.get(id);
  if (names.length === 0) return undefined;
  checkSpotNames(names);
  return { spots: names.map((name) => library.load(name)), library };
}
