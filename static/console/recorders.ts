// What the recorders are doing, and starting and stopping them.
import type { RecorderJson } from "../../routes/recording/status_json.ts";
import { api } from "../ui/api.ts";
import { confirmAction } from "../ui/dialog.ts";
import { messages } from "../ui/messages.ts";

const t = messages({
  stop: ["Stop recording", "録音を停止"],
  stopOne: [
    (title: string) => `Stop recording ${title}?`,
    (title: string) => `${title} の録音を停止しますか？`,
  ],
  stopAll: ["Stop recording every channel?", "全チャンネルの録音を停止しますか？"],
  warning: [
    "Nothing that goes on air is recorded until you start it again.",
    "再開するまでの放送は録音されません。",
  ],
});

const stateNames = messages({
  "starting": ["Starting", "開始中"],
  "recording": ["Recording", "録音中"],
  "source-lost": ["Source lost", "入力断"],
  "write-error": ["Write error", "書き込みエラー"],
  "stopped": ["Stopped", "停止中"],
});

const TONES = {
  "starting": "info",
  "recording": "ok",
  "source-lost": "danger",
  "write-error": "danger",
  "stopped": "warn",
} as const;

/** A recorder's state as a word and a tone, for a badge. */
export function stateOf({ state }: RecorderJson): [text: string, tone: typeof TONES[keyof typeof TONES]] {
  return [stateNames[state], TONES[state]];
}

/** The channels that are recorded here. */
export async function fetchRecorders(signal: AbortSignal): Promise<RecorderJson[]> {
  return (await api<{ channels: RecorderJson[] }>("/api/recording", { signal })).channels;
}

/** Starts or stops one channel, or all. Stopping asks first. */
export async function commandRecorders(
  command: "start" | "stop",
  channel?: { readonly id: string; readonly title: string },
): Promise<void> {
  const question = channel ? t.stopOne(channel.title) : t.stopAll;
  if (command === "stop" && !await confirmAction(question, t.warning, t.stop)) return;
  await api(`/api/recording/${channel ? `${channel.id}/` : ""}${command}`, { method: "POST" });
}
