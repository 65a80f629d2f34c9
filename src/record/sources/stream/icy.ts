// What SHOUTcast added to HTTP: the status line `ICY 200 OK`, and titles in among the audio.
import { utf8 } from "../../../audio/bytes.ts";
import { AircheckError } from "../../../base/errors.ts";
import type { SourceContext } from "../source.ts";
import { ByteSource } from "./byte_source.ts";

const MAX_HEAD_BYTES = 16_384;

/** What ends a source's requests, and whom they trust. */
export type Via = Pick<SourceContext, "signal" | "ca">;

/** A server's answer. */
export interface Reply {
  readonly status: number;
  readonly statusText: string;
  readonly headers: Headers;
  readonly body: ByteSource;
}

/** A GET over a bare connection, since `fetch` refuses an answer that begins with `ICY`. */
export async function requestIcy(url: URL, headers: Headers, { signal, ca }: Via): Promise<Reply> {
  const isSecure = url.protocol === "https:";
  const hostname = url.hostname.replace(/^\[|\]$/g, "");
  const plain = await Deno.connect({ hostname, port: +url.port || (isSecure ? 443 : 80), signal });
  const connection = isSecure ? await Deno.startTls(plain, { hostname, caCerts: ca ? [ca] : [] }) : plain;
  const close = (): void => connection[Symbol.dispose]();
  if (signal.aborted) close();
  signal.addEventListener("abort", close, { once: true });
  const lines = [`GET ${url.pathname}${url.search} HTTP/1.0`, `Host: ${url.host}`];
  const fields = [...headers].map((pair) => pair.join(": "));
  await connection.writable.getWriter().write(utf8([...lines, ...fields, "\r\n"].join("\r\n")));

  const body = new ByteSource(connection.readable);
  for (let seen = 0; seen < MAX_HEAD_BYTES;) {
    const bytes = await body.peek(seen + 1);
    if (bytes.length === seen) break;
    seen = bytes.length;
    const head = /^.*?\r?\n\r?\n/s.exec(String.fromCharCode(...bytes.subarray(0, MAX_HEAD_BYTES)))?.[0];
    if (!head) continue;
    const [, status, statusText] = /^(?:ICY|HTTP\/\S+) +(\d{3}) *(.*)/.exec(head) ?? [];
    if (!status) break;
    await body.skip(head.length);
    const fields = head.matchAll(/^([\w-]+):[ \t]*([^\0\r\n]*)/gm).map(([, name, value]) => [name, value]);
    return { status: +status, statusText, headers: new Headers([...fields]), body };
  }
  throw new AircheckError("failed", "the server answers in neither HTTP nor ICY");
}

/** Servers pass on whatever bytes the encoder sent, with no word of their character set. */
function decodeText(bytes: Uint8Array): string {
  const asUtf8 = new TextDecoder().decode(bytes);
  if (!asUtf8.includes("\uFFFD")) return asUtf8;
  const asShiftJis = new TextDecoder("shift_jis").decode(bytes);
  // Two accented letters can pass for one kanji, but hardly for kana or for several in a row.
  const isJapanese = !asShiftJis.includes("\uFFFD") && /[\u3041-\u30ff]|\p{Script=Han}{2}/u.test(asShiftJis);
  return isJapanese ? asShiftJis : new TextDecoder("windows-1252").decode(bytes);
}

/** The audio of a stream that has a block of metadata after each `interval` bytes. */
export async function* withoutTitles(
  body: ByteSource,
  interval: number,
  onTitle: (title: string) => void,
): AsyncGenerator<Uint8Array> {
  while (true) {
    for (let left = interval; left > 0;) {
      const audio = await body.take(left);
      if (audio.length === 0) return;
      left -= audio.length;
      yield audio;
    }
    const length = 16 * ((await body.take(1))[0] ?? 0);
    if (length === 0) continue;
    await body.peek(length);
    const title = /StreamTitle='(.*?)';(?:\w+=|\0|$)/s.exec(decodeText(await body.take(length)))?.[1];
    if (title !== undefined) onTitle(title);
  }
}
