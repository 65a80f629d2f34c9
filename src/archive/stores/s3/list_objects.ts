import { AircheckError } from "../../../base/errors.ts";
import { SECOND_MS } from "../../../time/span.ts";
import type { StoreEntry, StoreStat } from "../store.ts";
import { elementOf, type S3Client } from "./client.ts";

interface Page {
  readonly Contents?: { Key: string; Size: string; LastModified: string; ETag?: string }[];
  readonly CommonPrefixes?: { Prefix: string }[];
  readonly IsTruncated?: string;
  readonly NextContinuationToken?: string;
}

/** An object's facts, the same from a listing as from its headers, whose date has whole seconds only. */
export function objectStat(size: string | null, date: string | null, etag?: string | null): StoreStat {
  const modifiedMs = Math.floor(Date.parse(date ?? "") / SECOND_MS) * SECOND_MS || 0;
  return { size: Number(size), modifiedMs, identity: etag?.replace(/\W/g, "") };
}

/** What lies directly in a folder of a bucket, through every page of ListObjectsV2. */
export async function listObjects(client: S3Client, path: string): Promise<StoreEntry[]> {
  const { location } = client.bucket;
  const prefix = client.bucket.prefix + (path && `${path}/`);
  const entries = new Map<string, StoreEntry>();
  let token: string | undefined;
  do {
    const query = { "list-type": "2", delimiter: "/", prefix, ...(token && { "continuation-token": token }) };
    const page = elementOf<Page>(await client.send({ method: "GET", query }), "ListBucketResult");
    const isTruncated = page?.IsTruncated === "true";
    // An incomplete listing would show recordings as gaps.
    if (!page || (isTruncated && (page.NextContinuationToken ?? token) === token)) {
      throw new AircheckError("failed", `${location} does not answer a listing as S3 does`);
    }
    for (const { Prefix } of page.CommonPrefixes ?? []) {
      entries.set(Prefix, { name: Prefix.slice(prefix.length, -1), isFolder: true });
    }
    for (const { Key, Size, LastModified, ETag } of page.Contents ?? []) {
      const stat = objectStat(Size, LastModified, ETag);
      entries.set(Key, { name: Key.slice(prefix.length), isFolder: false, stat });
    }
    token = isTruncated ? page.NextContinuationToken : undefined;
  } while (token);
  // Consoles make an empty object to stand for a folder, and a URL cannot address `.` or `..`.
  return [...entries.values()].filter(({ name }) => !/^\.{0,2}$/.test(name));
}
