import type { Pair } from "../template.ts";

/** Playing and downloading. */
export const AUDIO: readonly Pair[] = [
  ["{id} has no audio from {from} to {to}", "{id} には {from} 〜 {to} の録音がありません"],
  [
    "{id} has no candidate {number} from {from} to {to}",
    "{id} の {from} 〜 {to} に候補 {number} はありません",
  ],
  ["What was recorded there is damaged", "この範囲の録音は破損しています"],
  ["The nearest before ends at {time}", "直前の録音は {time} までです"],
  ["The nearest after starts at {time}", "直後の録音は {time} からです"],
  ["It has no recordings at all", "このチャンネルには録音がまったくありません"],
  ["{count} of its folders cannot be read", "読み出せないフォルダが {count} 個あります"],
  [
    "The audio of {id} from {from} to {to} cannot be read now",
    "{id} の {from} 〜 {to} の録音は現在読み出せません",
  ],
  [
    "There is no format .{extension}: ask for .mp3, .wav or .m3u8",
    ".{extension} という形式はありません。.mp3、.wav、.m3u8 のいずれかを指定してください",
  ],
  [
    'gaps must be skip or silence, not "{text}"',
    "gaps には「{text}」ではなく skip か silence を指定してください",
  ],
  [
    'unreadable must be refuse or silence, not "{text}"',
    "unreadable には「{text}」ではなく refuse か silence を指定してください",
  ],
  [
    'candidate must be a whole number from 1 to 99, not "{text}"',
    "candidate には「{text}」ではなく 1〜99 の整数を指定してください",
  ],
  [
    '{option} must be {term} from {least} to {most} {unit}, or off, not "{text}"',
    "{option} には「{text}」ではなく {least}〜{most} {unit} の{term}か off を指定してください",
  ],
  ["The audio has changed since that ETag was given", "ETag の取得後に音声が変わりました"],
  [
    'The range "{text}" is not within the {count} bytes that there are',
    "範囲「{text}」は全体の {count} バイトを超えています",
  ],
  [
    "MP3 has no rate {rate}: it has {known}",
    "MP3 にサンプリング周波数 {rate} はありません。使える値：{known}",
  ],
  [
    "MP3 at {rate} Hz takes {known} kbit/s, not {bitrate}",
    "{rate} Hz の MP3 に {bitrate} kbit/s は使えません。使える値：{known}",
  ],
  ["MP3 cannot hold {count} channels at {rate} Hz", "MP3 では {rate} Hz・{count} チャンネルを扱えません"],
  [
    "MP2 can only be copied, unchanged, from MP2 recordings: ask for MP3 or WAV",
    "MP2 で書き出せるのは、MP2 の録音を加工しない場合だけです。MP3 か WAV を選んでください",
  ],
  [
    "speed and loudness need a span that is recorded, so live cannot have them",
    "ライブでは速度とラウドネスを指定できません",
  ],
  ["Segment {number} has not been recorded yet", "セグメント {number} はまだ録音されていません"],
  ["This span has no segment {number}", "この範囲にセグメント {number} はありません"],
  ["A playlist may span 48 hours at most", "プレイリストの範囲は 48 時間までです"],
  ["A clip must be at least a millisecond long", "範囲は 1 ミリ秒以上にしてください"],
  [
    "A clip may span 31 days at most, and this one is {duration}",
    "範囲は 31 日までです（指定された範囲は {duration}）",
  ],
  ["Levels can be had for 48 hours at most", "レベルを取得できる範囲は 48 時間までです"],
  ["points must be a whole number from 1 to {most}", "points には 1〜{most} の整数を指定してください"],
  [
    "loudness can be set for {most} hours at most: ask for a shorter clip",
    "ラウドネスを調整できるのは {most} 時間までです。範囲を短くしてください",
  ],
  [
    "That span has over {most} recordings: ask for a shorter one",
    "この範囲の録音ファイルは {most} 個を超えています。範囲を短くしてください",
  ],
  ["Cannot render the audio: {cause}", "音声を変換できません：{cause}"],
  ["Rendered audio is not of the length that was promised", "変換した音声の長さが想定と一致しません"],
  ["There is no recording called {file}", "{file} という録音ファイルはありません"],
  ["{file} cannot be found now: {cause}", "{file} は現在見つかりません：{cause}"],
  ["{file} has no checksum", "{file} にはチェックサムがありません"],
  [
    "buffer must be a whole number of bytes, such as 32768",
    "buffer には 32768 のようなバイト数を整数で指定してください",
  ],
];
