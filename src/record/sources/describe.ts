import { basename } from "node:path";
import { redact } from "../../base/log.ts";
import type { SourceSettings } from "../settings.ts";

/** A source in words, with no password. A command's arguments are left out, since they may hold one. */
export function describeSource({ device, inputs, url, command, mirror }: SourceSettings): string {
  if (device) return `sound card "${device}"${inputs ? `, input ${inputs.join(" and ")}` : ""}`;
  if (command) return `command ${basename(command[0])}`;
  return redact(url ?? (mirror ? `mirror of ${mirror.join(", ")}` : "built-in tone"));
}

/** Whether a URL shows by itself that it is not MP3 over HTTP. Others may turn out not to be. */
export function needsFfmpeg(url: string): boolean {
  return !/^https?:/i.test(url) || /\.(m3u8|aacp?|ogg|oga|opus|flac|mpd)($|[?#])/i.test(url);
}
