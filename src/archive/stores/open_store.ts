import { FolderStore } from "./folder_store.ts";
import { PeerStore } from "./peer_store.ts";
import { type PeerSettings, peersSchema, s3Schema, type S3Settings } from "./remote/settings.ts";
import { S3Store } from "./s3/s3_store.ts";
import type { Store } from "./store.ts";

/** How peers and buckets are reached. What is left out takes its defaults. */
export interface RemoteSettings {
  readonly peers?: PeerSettings;
  readonly s3?: S3Settings;
}

/** Whether a location is another aircheck's channel. */
export function isPeer(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** The store at a location: a folder, a channel's URL, or `s3://bucket/prefix`. The store is not accessed yet. */
export function openStore(location: string, { peers, s3 }: RemoteSettings): Store {
  if (isPeer(location)) return new PeerStore(location, peers ?? peersSchema.parse({}));
  if (/^s3:\/\//i.test(location)) return new S3Store(location, s3 ?? s3Schema.parse({}));
  return new FolderStore(location);
}
