// One channel's source: it plays a tape to whoever listens, and keeps a ledger of what it sent and when.
import type { Span } from "../../src/time/span.ts";
import type { Delivery } from "./judge.ts";
import { OggChain } from "./ogg.ts";
import type { Codec, Packet, Tape } from "./tape.ts";
import { FILLER } from "./time_code.ts";

interface Kind {
  readonly codec: Codec;
  /** How far from its time audio may play. The manual promises a quarter of a second, a second, or a segment or so. */
  readonly toleranceMs: number;
  /** How long it must be silent before the recorder counts it as lost. */
  readonly timeoutMs: number;
  /** How much of the past a new listener gets. */
  readonly burstMs: number;
}

const STREAM = { toleranceMs: 1000, timeoutMs: 10_000, burstMs: 3000 };

/** The kinds of source. A channel is named after its kind. */
export const KINDS = {
  card: { codec: "pcm", toleranceMs: 300, timeoutMs: 10_000, burstMs: 0 },
  mp3: { ...STREAM, codec: "mp3" },
  copy: { ...STREAM, codec: "mp3-44k" },
  aac: { ...STREAM, codec: "aac" },
  opus: { ...STREAM, codec: "opus" },
  hls: { codec: "ts", toleranceMs: 4000, timeoutMs: 25_000, burstMs: 0 },
  udp: { ...STREAM, codec: "ts", burstMs: 0 },
} satisfies Record<string, Kind>;

export type ChannelId = keyof typeof KINDS;

/** Where a listener's audio goes. */
export interface Outlet {
  write(bytes: Uint8Array, packet?: Packet): void;
  close(): void;
}

/** One connection. Faults work by changing its fields. */
export class Listener {
  /** The air time of the next audio to send. */
  cursorMs: number;
  /** How fast it may be sent audio, in times real time. It never gets audio that has yet to air. */
  speed = Infinity;
  /** It stays open and gets nothing more. */
  isDead = false;
  readonly joinedMs: number;
  readonly outlet: Outlet;
  readonly ogg: OggChain | undefined;
  readonly sent: (Span & { sentMs: number })[] = [];
  #allowedMs: number;

  constructor(outlet: Outlet, nowMs: number, id: ChannelId) {
    this.joinedMs = nowMs;
    this.outlet = outlet;
    this.cursorMs = this.#allowedMs = nowMs - KINDS[id].burstMs;
    this.ogg = id === "opus" ? new OggChain() : undefined;
  }

  send(packet: Packet) {
    this.outlet.write(this.ogg?.wrap(packet.bytes) ?? packet.bytes, packet);
  }

  /** Sends what is due. With no tape, the audio that airs meanwhile is lost. */
  pump(tape: Tape | undefined, nowMs: number, passedMs: number) {
    if (this.isDead) return;
    if (!tape) this.cursorMs = nowMs;
    this.#allowedMs = Math.min(nowMs, Math.max(this.#allowedMs, this.cursorMs) + this.speed * passedMs);
    for (let packet; (packet = tape?.(this.cursorMs)) && packet.toMs <= this.#allowedMs;) {
      this.send(packet);
      if (packet.voice !== FILLER) {
        this.sent.push({ fromMs: packet.fromMs, toMs: packet.toMs, sentMs: nowMs });
      }
      this.cursorMs = packet.toMs;
    }
  }
}

/** A source, with all who listen to it. */
export class Feed {
  readonly id: ChannelId;
  readonly voice: number;
  readonly listeners = new Set<Listener>();
  /** Faults that are at work, each by the tape that it plays in place of the programme, or none. */
  readonly takeovers = new Set<{ tape?: Tape }>();
  /** While any fault holds this above zero, new listeners are turned away. */
  refusals = 0;
  /** What a new listener gets first. */
  greeting: Uint8Array | undefined;
  /** A playlist that does not grow says that it has ended. */
  saysEnded = false;
  readonly #tape: Tape;
  readonly #everyone: Listener[] = [];

  constructor(id: ChannelId, voice: number, tape: Tape) {
    this.id = id;
    this.voice = voice;
    this.#tape = tape;
  }

  /** Adds a listener, who gets the usual burst of the past. */
  join(outlet: Outlet, nowMs: number) {
    const listener = new Listener(outlet, nowMs, this.id);
    if (this.greeting) outlet.write(this.greeting);
    this.listeners.add(listener);
    this.#everyone.push(listener);
    return listener;
  }

  hangUp() {
    for (const { outlet } of this.listeners) outlet.close();
    this.listeners.clear();
  }

  pump(nowMs: number, passedMs: number) {
    const tapes = [this.#tape, ...[...this.takeovers].map(({ tape }) => tape)];
    const tape: Tape = (ms) => tapes.at(-1)!(ms) ?? this.#tape(ms);
    for (const listener of this.listeners) {
      listener.pump(tapes.includes(undefined) ? undefined : tape, nowMs, passedMs);
    }
  }

  /** All that was sent. Audio counts as late only by as much as its connection never made up. */
  ledger() {
    return this.#everyone.flatMap(({ sent }) => {
      let lateMs = Infinity;
      return sent.toReversed().map((packet): Delivery => {
        lateMs = Math.min(lateMs, packet.sentMs - packet.toMs);
        // Nobody need be listening to a playlist or to datagrams.
        return { ...packet, lateMs, isTaken: this.id !== "hls" && this.id !== "udp" };
      }).reverse();
    });
  }
}
