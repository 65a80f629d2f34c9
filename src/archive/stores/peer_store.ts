import * as z from "zod";
import { utf8 } from "../../audio/bytes.ts";
import { basicAuthorization } from "../../base/basic_auth.ts";
import { AircheckError } from "../../base/errors.ts";
import { INFO_PATH, META_FOLDER } from "../folder_info.ts";
import { levelsPath } from "../levels_path.ts";
import { type PeerListing, peerListingSchema, statOfHeaders } from "./peer_protocol.ts";
import { exchange, type Reply } from "./remote/exchange.ts";
import { RangeReader } from "./remote/range_reader.ts";
import type { PeerSettings } from "./remote/settings.ts";
import type { Store, StoreEntry, StoreReader, StoreStat } from "./store.ts";

const ADVICE: Record<number, string> = {
  401: "set peers.token to one of its server.peer_tokens",
  403:
    "it needs one of its server.peer_tokens in peers.token, and this host name in its server.allowed_hosts",
  404: "it has no such channel or file",
};

function authorizationFor(url: URL, { token, tokens }: PeerSettings): Record<string, string> {
  const basic = basicAuthorization(url);
  if (basic) return { "Authorization": basic };
  const chosen = Object.entries(tokens).find(([server]) => new URL(server).origin === url.origin)?.[1] ??
    token;
  return chosen ? { "Authorization": `Bearer ${chosen}` } : {};
}

function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    // The schema refuses it, and says so in the user's terms.
    return undefined;
  }
}

/** A channel of another aircheck, read-only. */
export class PeerStore implements Store {
  readonly location: string;
  outages: Store["outages"];
  readonly #filesUrl: string;
  readonly #authorization: Record<string, string>;
  readonly #timeoutMs: number;
  #timeZone: string | undefined;

  constructor(location: string, settings: PeerSettings) {
    const url = new URL(location);
    const [, mount, id] = /^(.*)\/([\w-]+)\/?$/.exec(url.pathname) ?? [];
    if (!id) {
      const example = `${url.origin}/ch1`;
      throw new AircheckError("invalid", `${url.origin}${url.pathname} names no channel, as ${example} does`);
    }
    this.location = `${url.origin}${mount}/${id}`;
    this.#filesUrl = `${url.origin}${mount}/api/channels/${id}/files`;
    this.#authorization = authorizationFor(url, settings);
    this.#timeoutMs = settings.timeout;
  }

  async list(path: string): Promise<StoreEntry[]> {
    if (path !== "") return [];
    const { files } = await this.#listing();
    return [{ name: META_FOLDER, isFolder: true }, ...files.map((name) => ({ name, isFolder: false }))];
  }

  async stat(path: string): Promise<StoreStat | undefined> {
    if (path === INFO_PATH) return { size: (await this.#info()).length, modifiedMs: 0 };
    const url = this.#urlOf(path);
    const reply = url && await this.#send("HEAD", url, path === "" ? [] : [404]);
    if (!reply || reply.status === 404) return undefined;
    return statOfHeaders(reply.headers) ?? this.#refuseStranger();
  }

  async open(path: string): Promise<StoreReader> {
    if (path === INFO_PATH) {
      const info = await this.#info();
      return {
        read: (offset, length) => Promise.resolve(info.subarray(offset, offset + length)),
        close() {},
      };
    }
    const url = this.#urlOf(path);
    if (!url) throw new AircheckError("not-found", `${this.location} has no ${path}`);
    return new RangeReader(async (headers) => {
      const reply = await this.#send("GET", url, [416], headers);
      // A proxy's sign-in page must never be taken for audio.
      return reply.status === 416 || statOfHeaders(reply.headers) ? reply : this.#refuseStranger();
    });
  }

  add(): Promise<void> {
    return Promise.reject(new AircheckError("invalid", `${this.location} is a peer, which is read-only`));
  }

  remove(): Promise<void> {
    return this.add();
  }

  #urlOf(path: string): string | undefined {
    if (path === "") return this.#filesUrl;
    if (!path.includes("/")) return `${this.#filesUrl}/${encodeURIComponent(path)}`;
    const name = path.slice(path.lastIndexOf("/") + 1, path.lastIndexOf("."));
    return path === levelsPath(name) ? `${this.#urlOf(name)}/levels` : undefined;
  }

  async #listing(): Promise<PeerListing> {
    const { data } = peerListingSchema.safeParse(parseJson((await this.#send("GET", this.#filesUrl)).body));
    this.#timeZone = data?.timezone;
    this.outages = data?.outages?.map(({ from_ms, to_ms, reason }) => ({
      fromMs: from_ms,
      toMs: to_ms,
      reason,
    }));
    return data ?? this.#refuseStranger();
  }

  async #info(): Promise<Uint8Array> {
    return utf8(JSON.stringify({ version: 1, timezone: this.#timeZone ?? (await this.#listing()).timezone }));
  }

  #refuseStranger(): never {
    throw new AircheckError("failed", `${this.location} does not answer as a channel of aircheck does`);
  }

  async #send(
    method: string,
    url: string,
    expected: readonly number[] = [],
    headers: Record<string, string> = {},
  ): Promise<Reply> {
    // One more try covers a kept-alive connection that the peer has just closed.
    const reply = await exchange(
      this.location,
      () => new Request(url, { method, headers: { ...this.#authorization, ...headers } }),
      { timeoutMs: this.#timeoutMs, retries: 1, isPassing: ({ status }) => status > 500 },
    );
    if (reply.status < 300 || expected.includes(reply.status)) return reply;
    const target = reply.headers.get("Location");
    const detail = z.object({ detail: z.string() }).safeParse(parseJson(reply.body)).data?.detail.slice(
      0,
      300,
    );
    const advice = target ? `it points to ${target}` : ADVICE[reply.status] ?? detail;
    throw new AircheckError(
      "failed",
      `${this.location} answered ${reply.status}${advice ? `: ${advice}` : ""}`,
    );
  }
}
