import type { Pair } from "../template.ts";

/** Forms and the settings file. */
export const SETTINGS: readonly Pair[] = [
  ["{what} is not right:{text}", "入力内容に誤りがあります（{what}）：{text}"],
  ["is not known. Did you mean {key}?", "不明な項目です。{key} の誤りではありませんか"],
  ["is not known. Known here: {known}", "不明な項目です。使える項目：{known}"],
  ["is missing: it must be {term}", "未入力です。{term}を指定してください"],
  ["must be {term}", "{term}を指定してください"],
  ["must be one of {known}", "{known} のいずれかを指定してください"],
  ["must be at least {least}", "{least} 以上にしてください"],
  ["must be above {least}", "{least} より大きくしてください"],
  ["must be at most {most}", "{most} 以下にしてください"],
  ["must be below {most}", "{most} 未満にしてください"],
  ["must not be empty", "入力してください"],
  [
    "must be {leastDuration} to {mostDuration}, not {given}",
    "{given} ではなく {leastDuration}〜{mostDuration}で指定してください",
  ],
  ["must be {duration} or more, not {given}", "{given} ではなく {duration}以上で指定してください"],
  [
    'must be a size such as "20GB" or "500MiB", or a share of the disk such as "10%", not "{text}"',
    "「{text}」ではなく、20GB や 500MiB のような容量か、10% のような割合を指定してください",
  ],
  ['must be a duration such as "90s" or "1h30m"', "90s や 1h30m のような長さを指定してください"],
  ['must be a time of day in quotes, such as "05:00:00"', "05:00:00 のような時刻を指定してください"],
  ['must be a date such as "2015-01-08"', "2015-01-08 のような日付を指定してください"],
  [
    "must be a folder, a channel URL such as http://rec-a:8080/ch1, or s3://bucket",
    "フォルダ、http://rec-a:8080/ch1 のようなチャンネルの URL、s3://bucket のいずれかを指定してください",
  ],
  ['must be a URL such as "{example}"', "{example} のような URL を指定してください"],
  ["text in quotes", "文字列"],
  ["a number", "数値"],
  ["a whole number", "整数"],
  ["true or false", "true か false"],
  ["a list in square brackets", "リスト"],
  ["a table", "テーブル"],
  ["an e-mail address", "メールアドレス"],
  [
    "holds a control character: write a Windows path as {example}",
    "制御文字が含まれています。Windows のパスは {example} のように書いてください",
  ],
  [
    "is not a channel id: use up to 40 letters, digits, - and _, and put the name in title",
    "チャンネル ID は半角英数字と - _ で 40 文字までです。表示名は title に入力してください",
  ],
  ["is reserved: a channel cannot be called {known}", "予約語です。{known} はチャンネル ID に使えません"],
  [
    "differs from another channel's id only in letter case",
    "ほかのチャンネル ID と大文字・小文字しか違いません",
  ],
  ["needs keep_free, which says when a disk is full", "ディスクの空きの下限を決める keep_free が必要です"],
  ["needs a folder to record into", "録音先のフォルダが必要です"],
  [
    "{folder} overlaps a folder of {id}: each needs its own",
    "{folder} は {id} のフォルダと重なっています。別のフォルダにしてください",
  ],
  ["This server runs with no settings file", "このサーバーは設定ファイルなしで動作しています"],
  ["The settings file must be mended first", "先に設定ファイルを修正してください"],
  ["Cannot write the settings file {file}: {cause}", "設定ファイル {file} に書き込めません：{cause}"],
  [
    "The layout of {file} does not allow this change: make it in the file",
    "{file} の書き方では、この変更を反映できません。ファイルを直接編集してください",
  ],
  [
    "{key} is not an everyday setting: it can be set only in the file",
    "{key} は設定ファイルでのみ変更できます",
  ],
  ["The settings file {file} is empty", "設定ファイル {file} が空です"],
  ["{file}, line {line}, column {column}: {cause}", "{file} の {line} 行 {column} 桁：{cause}"],
  [
    "{file}, line {line}: the text is not UTF-8. Save the file as UTF-8",
    "{file} の {line} 行目が UTF-8 ではありません。UTF-8 で保存してください",
  ],
  ["Cannot record into {folder}: {cause}", "{folder} に録音できません：{cause}"],
  ['There is already a channel "{name}"', "チャンネル「{name}」はすでにあります"],
  [
    "{id} has a command, a mirror or no source: change it in the file",
    "{id} はコマンド入力、ミラー、入力なしのいずれかのため、設定ファイルで変更してください",
  ],
  [
    "{folder} overlaps {key}. Choose another id or place",
    "{folder} は {key} と重なっています。別の ID か場所を選んでください",
  ],
  [
    "{folder} is a link or a file. Choose another id",
    "{folder} はリンクかファイルです。別の ID を選んでください",
  ],
  [
    "The console records only within console.roots: {places}",
    "コンソールで録音先にできるのは console.roots の中だけです：{places}",
  ],
  ["Windows does not allow a folder called {id}", "Windows では {id} という名前のフォルダを作れません"],
  [
    "The console can manage channels only when the settings file has console.roots",
    "コンソールでチャンネルを管理するには、設定ファイルに console.roots が必要です",
  ],
  [
    "{folder} already holds files, which the channel would play and its retention delete. Choose another id, or set reuse_folder",
    "{folder} にはすでにファイルがあり、再生と自動削除の対象になります。別の ID を選ぶか、reuse_folder を指定してください",
  ],
  [
    "must begin with {schemes} and have no space",
    "{schemes} のいずれかで始まる、空白のない URL を指定してください",
  ],
  ["must have one of {known}", "{known} のいずれか一つを指定してください"],
  [
    "There is no settings file {file}. Write one with the init command, or name one with --config",
    "設定ファイル {file} がありません。init コマンドで作成するか、--config で指定してください",
  ],
  [
    "The settings are refused, so the last ones that worked are in use",
    "設定に誤りがあるため、最後に正常だった設定で動作しています",
  ],
  [
    "The new settings are refused and the old ones stay",
    "新しい設定に誤りがあるため、これまでの設定のままです",
  ],
  [
    "Part of the new settings could not be applied: {cause}",
    "新しい設定の一部を適用できませんでした：{cause}",
  ],
];
