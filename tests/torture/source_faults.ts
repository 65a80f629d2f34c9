// What goes wrong between the studio and the recorder.
import type { Fault, Strike } from "./fault.ts";
import { KINDS, type Listener } from "./feed.ts";
import { bytesOf, type Tape } from "./tape.ts";
import { FILLER } from "./time_code.ts";

const HTTP = ["mp3", "copy", "aac", "opus"] as const;
/** The sources that are one connection, which loses nothing. */
const CONNECTED = ["card", ...HTTP] as const;
const ALL = [...CONNECTED, "hls", "udp"] as const;

/** The recorder may have to connect again after this fault, and may be unsure of the time. */
function excuseBreak({ stage, span, feed }: Strike, extraMs = 0) {
  const toMs = stage.nowMs() + extraMs + stage.recoveryMs();
  // A segment that is not finished is never listed.
  const fromMs = span.fromMs - (feed.id === "hls" ? 2000 : 200);
  stage.excuse({ fromMs, toMs }, ["absence", "doubt"], feed.id);
}

/** Plays another tape, or nothing, until the fault ends. */
async function takeOver({ stage, span, feed }: Strike, tape?: Tape) {
  const takeover = { tape };
  feed.takeovers.add(takeover);
  await stage.until(span.toMs);
  feed.takeovers.delete(takeover);
}

/** Sends to the present listeners at each speed in turn, until the given time. */
async function pace(strike: Strike, steps: [speed: number, untilMs: number][]) {
  const listeners: Listener[] = [...strike.feed.listeners];
  for (const [speed, untilMs] of [...steps, [Infinity, 0]]) {
    for (const listener of listeners) listener.speed = speed;
    await strike.stage.until(untilMs);
  }
  excuseBreak(strike);
}

/** The faults of sources, by name. */
export const SOURCE_FAULTS: Record<string, Fault> = {
  /** The connection stays open and sends nothing more. A new one works. */
  "silent-socket": {
    channels: CONNECTED,
    seconds: [22, 22],
    async strike(strike) {
      for (const listener of strike.feed.listeners) listener.isDead = true;
      await strike.stage.until(strike.span.fromMs + KINDS[strike.feed.id].timeoutMs);
      excuseBreak(strike);
    },
  },
  "hang-up": {
    channels: CONNECTED,
    seconds: [1, 1],
    strike(strike) {
      strike.feed.hangUp();
      return Promise.resolve(excuseBreak(strike));
    },
  },
  "outage": {
    channels: ALL,
    seconds: [8, 32],
    async strike(strike) {
      const { feed } = strike;
      feed.refusals++;
      if (feed.id !== "hls" && feed.id !== "udp") feed.hangUp();
      await takeOver(strike);
      feed.refusals--;
      excuseBreak(strike);
    },
  },
  /** Some audio is never sent, and the connection goes on. */
  "drop": {
    channels: [...CONNECTED, "udp"],
    seconds: [2, 7],
    async strike(strike) {
      await takeOver(strike);
      excuseBreak(strike);
    },
  },
  /** Nothing comes, and then all of it at once. */
  "stall": {
    channels: CONNECTED,
    seconds: [2, 8],
    strike: (strike) => pace(strike, [[0, strike.span.toMs]]),
  },
  /** Nothing comes, and then it comes a little faster than real time. */
  "catch-up": {
    channels: CONNECTED,
    seconds: [14, 40],
    strike(strike) {
      const { fromMs, toMs } = strike.span;
      const stallMs = strike.pick([5000, 7000, 8000]);
      const speed = (toMs - fromMs) / (toMs - fromMs - stallMs);
      return pace(strike, [[0, fromMs + stallMs], [speed, toMs]]);
    },
  },
  /** It comes slower than real time, and then catches up. */
  "dribble": {
    channels: CONNECTED,
    seconds: [8, 18],
    strike(strike) {
      const { fromMs, toMs } = strike.span;
      return pace(strike, [[strike.pick([0.2, 0.5, 0.8]), toMs - (toMs - fromMs) / 3], [3, toMs]]);
    },
  },
  /** It comes in clumps. */
  "bursts": {
    channels: CONNECTED,
    seconds: [10, 20],
    strike(strike) {
      const steps: [number, number][] = [];
      for (let ms = strike.span.fromMs; ms < strike.span.toMs - 3000;) {
        ms += strike.pick([500, 1200, 2000, 3000]);
        steps.push([0, ms], [Infinity, ms + 100]);
      }
      return pace(strike, steps);
    },
  },
  /** The programme goes on in another codec or at another rate, on the same connection. */
  "codec-change": {
    channels: ["mp3", "copy", "aac"],
    group: "content",
    seconds: [8, 16],
    tape: ({ id, voice }) => [id === "aac" ? "mp3" : "aac", voice],
    async strike(strike) {
      await takeOver(strike, strike.tape);
      excuseBreak(strike);
    },
  },
  "rate-change": {
    channels: ["mp3", "copy"],
    group: "content",
    seconds: [5, 12],
    tape: ({ id, voice }) => [id === "copy" ? "mp3" : "mp3-44k", voice],
    async strike(strike) {
      await takeOver(strike, strike.tape);
      excuseBreak(strike);
    },
  },
  /** Each new connection opens with 3 s of MP3. */
  "jingle": {
    channels: ["mp3", "copy", "aac"],
    group: "content",
    seconds: [18, 18],
    tape: () => ["mp3", FILLER],
    async strike(strike) {
      const { stage, span, feed, tape } = strike;
      feed.greeting = bytesOf(tape, { fromMs: span.fromMs, toMs: span.fromMs + 3000 });
      feed.hangUp();
      excuseBreak(strike);
      await stage.until(span.toMs);
      feed.greeting = undefined;
      stage.excuse(
        { ...span, fromMs: span.fromMs - 3000 - KINDS[feed.id].burstMs },
        ["filler", "doubt"],
        feed.id,
      );
    },
  },
  /** The studio drops out, and the server sends a file faster than real time. */
  "fast-fallback": {
    channels: ["mp3", "copy", "aac"],
    group: "content",
    seconds: [5, 9],
    tape: ({ id }) => [KINDS[id].codec, FILLER],
    async strike(strike) {
      const { stage, span, feed, tape } = strike;
      const speed = strike.pick([2, 3, 4]);
      const ended = takeOver(strike);
      const before = new Set(
        [...feed.listeners].filter(({ joinedMs }) => joinedMs < span.fromMs - 2000 * stage.slowness()),
      );
      let pastMs = 0;
      for (let packet = tape(span.fromMs); packet && stage.nowMs() < span.toMs; packet = tape(packet.toMs)) {
        for (const listener of feed.listeners) {
          if (!listener.isDead && listener.speed > 0) listener.send(packet);
        }
        // To one who connects meanwhile, it is an opening burst: the past. It still may not cover any programme.
        if (feed.listeners.size > 0 && feed.listeners.isDisjointFrom(before)) {
          pastMs = speed * (span.toMs - span.fromMs);
        }
        await stage.until(span.fromMs + (packet.toMs - span.fromMs) / speed);
      }
      await ended;
      stage.excuse({ ...span, fromMs: span.fromMs - pastMs }, ["filler"], feed.id);
      excuseBreak(strike);
    },
  },
  /** Tracks of chained Ogg end, each in an empty packet. */
  "ogg-tracks": {
    channels: ["opus"],
    seconds: [12, 24],
    async strike({ stage, span, feed, pick }) {
      for (let ms = span.fromMs; ms < span.toMs; ms += pick([3000, 5000, 8000])) {
        await stage.until(ms);
        for (const { outlet, ogg, isDead } of feed.listeners) if (!isDead) outlet.write(ogg!.endTrack());
      }
    },
  },
  /** The address gives a list in XSPF that leads to the stream. */
  "xspf": {
    channels: HTTP,
    seconds: [20, 20],
    async strike(strike) {
      const { stage, span, feed } = strike;
      stage.studio.linked.add(feed.id);
      feed.hangUp();
      excuseBreak(strike);
      await stage.until(span.toMs);
      stage.studio.linked.delete(feed.id);
    },
  },
  /** The encoder dies and its last playlist stays up, with or without ENDLIST. */
  "stale-playlist": {
    channels: ["hls"],
    seconds: [20, 50],
    async strike(strike) {
      strike.feed.saysEnded = strike.pick([true, false]);
      await takeOver(strike);
      strike.feed.saysEnded = false;
      excuseBreak(strike, 6000);
    },
  },
};
