// The answers that are being streamed, by the client that asked for them.
import type { Actor } from "./audit_table.ts";
import type { Grant } from "./links.ts";
import type { Session } from "./sessions.ts";

/** Who a stream goes to. */
export interface StreamHolder extends Actor {
  readonly account?: Session["user"];
  readonly session?: Session;
  readonly grant?: Grant;
}

/** Whose share a request counts against. */
export interface Client {
  readonly kind: "user" | "link" | "address";
  readonly key: string;
}

/** A link is one client wherever it is opened, and a user wherever they sign in. Anyone else is their address. */
export function clientOf({ user, address, grant }: StreamHolder): Client {
  if (grant) return { kind: "link", key: `link ${grant.id}` };
  return user ? { kind: "user", key: `user ${user}` } : { kind: "address", key: `address ${address}` };
}

interface OpenStream {
  readonly holder: StreamHolder;
  drop(): void;
}

/** The register of open streams. */
export class OpenStreams {
  readonly #byClient = new Map<string, Set<OpenStream>>();

  /** How many streams a client has. */
  countOf({ key }: Client): number {
    return this.#byClient.get(key)?.size ?? 0;
  }

  /** Enters a stream until the result is disposed of. `drop` must stop it and free what it holds. */
  add(holder: StreamHolder, drop: () => void): Disposable {
    const { key } = clientOf(holder);
    const stream = { holder, drop };
    const streams = this.#byClient.getOrInsertComputed(key, () => new Set()).add(stream);
    return {
      [Symbol.dispose]: (): void => {
        if (streams.delete(stream) && streams.size === 0) this.#byClient.delete(key);
      },
    };
  }

  /** Breaks off the streams of everyone whom `isEnded` picks. */
  end(isEnded: (holder: StreamHolder) => boolean): void {
    for (const streams of this.#byClient.values()) {
      for (const { holder, drop } of streams) if (isEnded(holder)) drop();
    }
  }
}

const registers = new WeakMap<object, OpenStreams>();

/** A station's one register. It outlives a reload, as the streams do. */
export function openStreamsOf(station: object): OpenStreams {
  return registers.getOrInsertComputed(station, () => new OpenStreams());
}
