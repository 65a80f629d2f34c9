import type { Pair } from "../template.ts";

/** Requests that are not right, and limits. */
export const REQUESTS: readonly Pair[] = [
  ["There is nothing at {path}", "{path} は見つかりません"],
  [
    'There is no channel "{name}". Channels: {known}',
    "チャンネル「{name}」はありません。チャンネル：{known}",
  ],
  ['There is no channel "{name}"', "チャンネル「{name}」はありません"],
  ["{id} has no logo", "{id} にロゴはありません"],
  ["There is no readable file for {path}", "{path} のファイルを読み込めません"],
  [
    "The server failed to answer; its log has the cause",
    "サーバーでエラーが発生しました。原因はサーバーのログを確認してください",
  ],
  ["A request's body may be 1 MB at most", "送信できるデータは 1 MB までです"],
  ["The request's body is not JSON: {cause}", "送信データが JSON ではありません：{cause}"],
  ["The request's body is not a whole form", "フォームのデータが不完全です"],
  [
    "There is no {given}=. Did you mean {meant}?",
    "{given}= という指定はありません。{meant} の誤りではありませんか",
  ],
  [
    "This {term} has all the {what} that one may have (limits.{setting} = {most}): close one, or try again shortly",
    "この{term}の同時利用数（{what}）が上限に達しています（limits.{setting} = {most}）。どれかを閉じるか、しばらくしてからやり直してください",
  ],
  ["user", "ユーザー"],
  ["link", "リンク"],
  ["address", "アドレス"],
  [
    "The server is decoding all that it can (render_jobs = {most}): try again shortly",
    "サーバーの変換処理が混み合っています（render_jobs = {most}）。しばらくしてからやり直してください",
  ],
  ["Another program has locked the state database", "状態データベースが別のプログラムにロックされています"],
  [
    "The state database cannot be used now. Recording goes on",
    "現在、状態データベースを使用できません。録音は続いています",
  ],
  [
    "Alarm {id} is not standing: it may have cleared",
    "警報 {id} は発生していません。すでに復旧した可能性があります",
  ],
  ["Neither alarms.webhook nor alarms.email is set", "alarms.webhook も alarms.email も設定されていません"],
  ["The {part} stopped: {cause}", "処理（{part}）が停止しました：{cause}"],
  [
    "The state database in {folder} keeps becoming corrupt",
    "{folder} の状態データベースが繰り返し破損しています",
  ],
  ["Cannot open the state database {file}: {cause}", "状態データベース {file} を開けません：{cause}"],
  [
    "The state database's {feature} tables come from a newer aircheck",
    "状態データベースの {feature} テーブルは、新しいバージョンの aircheck で作成されています",
  ],
];
