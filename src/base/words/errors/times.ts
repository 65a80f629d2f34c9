import type { Pair } from "../template.ts";

/** Typed times and spans. */
export const TIMES: readonly Pair[] = [
  [
    '"{text}" is not a date: write it like 2015-01-01',
    "「{text}」は日付として読めません。2015-01-01 のように入力してください",
  ],
  ['"{text}" is not a day of the calendar', "「{text}」という日はありません"],
  [
    '"{text}" is too far ahead: years run from 1900 to 9000',
    "「{text}」は先すぎます。年は 1900〜9000 で指定してください",
  ],
  [
    '"{text}" is not a time of day: write it like 12:05:00 or 120500',
    "「{text}」は時刻として読めません。12:05:00 や 120500 のように入力してください",
  ],
  [
    '"{text}" is not a time: hours run from 0 to 47',
    "「{text}」という時刻はありません。時は 0〜47 で指定してください",
  ],
  [
    '"{text}" is not a time: minutes and seconds run from 0 to 59',
    "「{text}」という時刻はありません。分と秒は 0〜59 で指定してください",
  ],
  ['"{text}" is not an offset from UTC', "「{text}」は UTC との時差として読めません"],
  [
    '"{text}" does not exist in {zone}: the clocks went forward and skipped it',
    "「{text}」は夏時間への切り替えで飛ばされたため、{zone} には存在しません",
  ],
  [
    '"{text}" is not a time: write it like 2015-01-01T12:00:00 or 20150101120000',
    "「{text}」は日時として読めません。2015-01-01T12:00:00 や 20150101120000 のように入力してください",
  ],
  ['"{text}" is not after the start of the span', "終了「{text}」は開始より後にしてください"],
  [
    '"{text}" is not a duration: write it like 90, 90s, 1h30m or 01:30:00',
    "「{text}」は長さとして読めません。90、90s、1h30m、01:30:00 のように入力してください",
  ],
  ["The last day, {to}, is before the first, {from}", "終了日 {to} が開始日 {from} より前になっています"],
  ["Give to or duration, not both", "to と duration はどちらか一方だけを指定してください"],
  [
    "Give from: a time such as 2015-01-01T12:00:00, or live",
    "from に 2015-01-01T12:00:00 のような日時か live を指定してください",
  ],
  [
    "buffer must be a whole number of bytes, such as 32768",
    "buffer には 32768 のようなバイト数を整数で指定してください",
  ],
  ["Give from and to, or a link's token", "from と to、またはリンクのトークンを指定してください"],
  ["Give from and to, or a date alone as from", "from と to を指定するか、from に日付だけを指定してください"],
  [
    '"{text}" is not one time of day: write it like 12:05:00, or 12:05:00 -0500 with an offset from UTC',
    "「{text}」は一つの時刻として読めません。12:05:00、UTC との時差を付けるなら 12:05:00 -0500 のように入力してください",
  ],
];
