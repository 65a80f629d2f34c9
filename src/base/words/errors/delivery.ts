import type { Pair } from "../template.ts";

/** Programmes, the distribution site and discs. */
export const DELIVERY: readonly Pair[] = [
  [
    "That download has expired: ask for the disc again",
    "ダウンロードの期限が切れました。もう一度ディスクを作成してください",
  ],
  [
    "There is no programme {number}: they are numbered from 0",
    "番組 {number} はありません。番号は 0 から始まります",
  ],
  ["There is no programme{text} in merge.programmes", "merge.programmes に番組{text}がありません"],
  [
    "The schedule has been changed meanwhile: load it again",
    "番組表がほかで変更されました。読み込み直してください",
  ],
  ["{id} has no audio of that time{text}", "{id} にはその時間の録音がありません{text}"],
  ["{most} days at most can be made again at once", "一度に作り直せるのは {most} 日分までです"],
  ["There is no run {id}", "作成履歴 {id} はありません"],
  ["must not be the same time as from", "開始と同じ時刻にはできません"],
  ["must be a whole second", "秒単位で指定してください"],
  ["must be three fields at most", "項目は 3 つまでです"],
  ["must be three labels at most", "ラベルは 3 つまでです"],
  ["must begin with the programme's name", "最初の項目に番組名を入力してください"],
  ["There is no site: set dist.folder", "配信サイトがありません。dist.folder を設定してください"],
  [
    "There is no site to build: name its folder with dist.folder",
    "作成する配信サイトがありません。dist.folder にフォルダを指定してください",
  ],
  [
    "{file} is damaged. Restore it, or remove it to give every page a new address",
    "{file} が破損しています。復元するか、削除してください（削除すると全ページのアドレスが変わります）",
  ],
  ["it changed while it was being copied", "コピー中に内容が変わりました"],
  [
    "the host does not take this key or password for {user}",
    "アップロード先が {user} の鍵またはパスワードを受け付けません",
  ],
  [
    "The host shows {keys}. If its administrator confirms one, put that in dist.upload.host_key",
    "アップロード先のホスト鍵は {keys} です。先方の管理者に確認のうえ、dist.upload.host_key に設定してください",
  ],
  ["the host does not rename {file}", "アップロード先で {file} の名前を変更できません"],
  [
    "No drive is set: name one with disc.drive",
    "ドライブが設定されていません。disc.drive で指定してください",
  ],
  [
    "The drive burns audio discs only: data discs and labels need PTBurn",
    "このドライブで作成できるのはオーディオ CD だけです。データディスクとレーベル印刷には PTBurn が必要です",
  ],
  ["Track {number}: {cause}", "トラック {number}：{cause}"],
  [
    "A data disc holds {most} MiB (disc.data_megabytes), and this one takes {size}",
    "データディスクの容量は {most} MiB（disc.data_megabytes）ですが、{size} 必要です",
  ],
  [
    "PTBurn is not set up: name its hot folder with ptburn.folder",
    "PTBurn が設定されていません。ptburn.folder にホットフォルダを指定してください",
  ],
  [
    "Cannot read PTBurn's hot folder {folder}: {cause}",
    "PTBurn のホットフォルダ {folder} を読み出せません：{cause}",
  ],
  [
    "There is no label to print: set ptburn.label",
    "印刷するレーベルがありません。ptburn.label を設定してください",
  ],
  [
    "The label has room for {most} tracks (ptburn.max_tracks), and this disc has {count}",
    "レーベルに載るのは {most} トラックまで（ptburn.max_tracks）ですが、{count} トラックあります",
  ],
  ['There is no disc job "{name}"', "ディスク作成ジョブ「{name}」はありません"],
  ["The job {id} is over already", "ジョブ {id} はすでに終了しています"],
  ["{most} discs are waiting already", "すでに {most} 枚のディスクが作成待ちです"],
  [
    "An audio disc holds 99 tracks at most, and this one has {count}",
    "オーディオ CD は 99 トラックまでですが、{count} トラックあります",
  ],
  [
    "An audio disc holds 80 minutes at most, and this one takes {duration}",
    "オーディオ CD は 80 分までですが、{duration} あります",
  ],
  ["The disc could not be made", "ディスクを作成できませんでした"],
  ['There is no saved cut list "{name}"', "カットリスト「{name}」は保存されていません"],
  ["A cut list's name must be 1 to {most} characters", "カットリスト名は 1〜{most} 文字にしてください"],
  [
    "There are {most} saved cut lists: remove some first",
    "保存できるカットリストは {most} 件までです。不要なものを削除してください",
  ],
  ["Cannot upload to {host}: {cause}", "{host} にアップロードできません：{cause}"],
  ["Cannot build the site in {folder}: {cause}", "{folder} に配信サイトを作成できません：{cause}"],
  ["the transfer has stalled", "転送が止まりました"],
  ["the host's key is not the one in host_key", "ホスト鍵が host_key と一致しません"],
  ["host_key is not set", "host_key が設定されていません"],
  ["is not a channel. Channels: {known}", "このチャンネルはありません。チャンネル：{known}"],
  [
    "starts with another slot that has the same fields, so both would get one file name",
    "項目と開始時刻が同じ枠がほかにあり、ファイル名が重複します",
  ],
  ["would give the same file names as {other}", "{other} とファイル名が重複します"],
];
