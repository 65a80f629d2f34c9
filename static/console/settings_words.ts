// What the settings page calls each setting. A channel's keys are given without `channels.ID.`.
import { messages } from "../ui/messages.ts";

/** The headings of the groups. */
export const groupNames = messages({
  display: ["Display", "表示"],
  recording: ["Recording and alarms", "録音と警報"],
  access: ["Access", "アクセス"],
  general: ["General", "基本"],
  input: ["Input", "入力"],
  format: ["Format", "録音形式"],
  alarms: ["Alarms", "警報"],
  retention: ["Retention", "保存期間"],
});

/** The keys of each group, in order. */
export const GROUPS: Readonly<Record<keyof typeof groupNames, readonly string[]>> = {
  display: ["title", "week_start", "fast_speed", "meter_red_line", "wall_columns"].map((key) =>
    `display.${key}`
  ),
  recording: ["file_length", "alarms.disk_low"],
  access: ["server.access", "server.export"],
  general: ["title", "offset"],
  input: ["source.device", "source.inputs", "take", "gain_db"],
  format: ["format", "bitrate", "sample_rate", "mode"],
  alarms: ["dead_air_db", "dead_air_after", "stall_after"],
  retention: ["keep_days", "keep_files", "keep_free", "keep_min_days"],
};

/** Each setting's label. */
export const labels: Readonly<Record<string, string>> = messages({
  "display.title": ["Station name", "局名"],
  "display.week_start": ["Week starts on", "週の始まり"],
  "display.fast_speed": ["Fast play speed", "早聞きの速度"],
  "display.meter_red_line": ["Meter red line (dBFS)", "メーターの赤ライン（dBFS）"],
  "display.wall_columns": ["Monitor columns", "モニターの列数"],
  "file_length": ["File length", "1 ファイルの長さ"],
  "alarms.disk_low": ["Disk low below", "ディスク残量の警報"],
  "server.access": ["Who may listen", "再生できる人"],
  "server.export": ["Downloads", "ダウンロード"],
  "title": ["Title", "名称"],
  "offset": ["Time offset", "時刻オフセット"],
  "source.device": ["Sound card", "サウンドデバイス"],
  "source.inputs": ["Inputs", "入力番号"],
  "take": ["Sides taken", "使用する側"],
  "gain_db": ["Gain (dB)", "ゲイン（dB）"],
  "format": ["Format", "形式"],
  "bitrate": ["Bitrate (kbit/s)", "ビットレート（kbit/s）"],
  "sample_rate": ["Sample rate (Hz)", "サンプリング周波数（Hz）"],
  "mode": ["Mode", "モード"],
  "dead_air_db": ["Dead air level (dBFS)", "無音レベル（dBFS）"],
  "dead_air_after": ["Dead air alarm after", "無音警報までの時間"],
  "stall_after": ["No-new-files alarm after", "ファイル未着警報までの時間"],
  "keep_days": ["Days to keep", "保存日数"],
  "keep_files": ["Files to keep", "保存ファイル数"],
  "keep_free": ["Space to keep free", "確保する空き容量"],
  "keep_min_days": ["Days always kept", "最低保存日数"],
});

/** What goes under a setting whose label does not say enough. */
export const hints: Readonly<Record<string, string>> = messages({
  "display.fast_speed": ["1.1 to 4 times.", "1.1〜4 倍。"],
  "display.meter_red_line": ["-40 to 0.", "-40〜0。"],
  "display.wall_columns": ["Up to 10; 0 fits the window.", "最大 10。0 で自動。"],
  "file_length": ["5s to 24h.", "5s〜24h。"],
  "alarms.disk_low": ["Such as 50GB or 5%. Empty: a day's recording.", "例: 50GB、5%。空欄で録音 1 日分。"],
  "server.export": ["What can be heard can still be saved.", "再生できる音声の保存までは防げません。"],
  "offset": ["-2s if the noon pip is at 12:00:02.", "正午の時報が 12:00:02 なら -2s。"],
  "source.device": ["Its name, or a part of it.", "デバイス名、またはその一部。"],
  "source.inputs": ["Left and right, such as 3, 4.", "左と右。例: 3, 4"],
  "gain_db": ["-60 to 40.", "-60〜40。"],
  "bitrate": ["For MP3.", "MP3 の場合。"],
  "dead_air_db": ["RMS, -90 to 0.", "RMS、-90〜0。"],
  "dead_air_after": ["Such as 30s; 0 turns it off.", "例: 30s。0 で無効。"],
  "stall_after": ["Such as 1h10m.", "例: 1h10m"],
  "keep_days": ["0 keeps everything.", "0 で無期限。"],
  "keep_files": ["0 keeps everything.", "0 で無制限。"],
  "keep_free": ["Such as 20GB or 10%. The oldest go first.", "例: 20GB、10%。古い順に削除。"],
  "keep_min_days": ["Even if the disk fills.", "ディスクが一杯でも残します。"],
});

/** The values that are offered by another name than the file's. */
export const choiceNames: Readonly<Record<string, string>> = messages({
  sunday: ["Sunday", "日曜日"],
  monday: ["Monday", "月曜日"],
  open: ["Anyone", "全員"],
  users: ["Signed-in users", "サインインしたユーザー"],
  true: ["Allowed", "許可"],
  false: ["Refused", "禁止"],
  both: ["Both", "両方"],
  left: ["Left only", "左のみ"],
  right: ["Right only", "右のみ"],
  stereo: ["Stereo", "ステレオ"],
  mono: ["Mono", "モノラル"],
  mp3: ["MP3", "MP3"],
  wav: ["WAV", "WAV"],
  copy: ["Copy of the stream", "ストリームのまま"],
});
