import type { Pair } from "../template.ts";

/** Finding spots, and notes and holds. */
export const SPOTS: readonly Pair[] = [
  [
    "Give the audio as file, as like_from and like_to, or as search",
    "音声を file、like_from と like_to、search のいずれかで指定してください",
  ],
  ["Give the name of a saved spot as spot", "保存済みの素材名を spot に指定してください"],
  ["Give both like_from and like_to", "like_from と like_to の両方を指定してください"],
  [
    "Other spots are being uploaded: try again shortly",
    "ほかの素材をアップロード中です。しばらくしてからやり直してください",
  ],
  ["A spot's name must be 1 to {most} characters", "素材名は 1〜{most} 文字にしてください"],
  [
    'There is already a spot "{name}": remove it, or choose another name',
    "素材「{name}」はすでにあります。削除するか、別の名前にしてください",
  ],
  [
    "There are {most} saved spots: remove some first",
    "保存できる素材は {most} 件までです。不要なものを削除してください",
  ],
  ['There is no saved spot "{name}"', "素材「{name}」は保存されていません"],
  ["Nothing is recorded of {id} in that span", "この範囲に {id} の録音はありません"],
  ["Give from 1 to {most} spots to find", "探す素材を 1〜{most} 件指定してください"],
  [
    'Two of the spots are called "{name}": give each once, or rename one',
    "「{name}」という素材が重複しています。一つにするか、名前を変えてください",
  ],
  [
    "There are over {most} airings: search a shorter span",
    "放送回数が {most} 回を超えています。期間を短くしてください",
  ],
  [
    "{most} searches for spots are running: wait for one, or cancel it",
    "素材の検索を {most} 件実行中です。終了を待つか、どれかを中止してください",
  ],
  [
    "There is no search {id}. Only the last {most} are kept: search again",
    "検索結果 {id} はありません。残るのは直近の {most} 件だけです。もう一度検索してください",
  ],
  ["Cannot use {name} as a spot: {cause}", "{name} は素材として使えません：{cause}"],
  ["it is over {size}", "{size} を超えています"],
  [
    "it lasts {duration}, and a spot lasts from 3 seconds to 5 minutes",
    "長さが {duration}です。素材は 3 秒〜5 分にしてください",
  ],
  ["it is silent, or nearly all of it is", "ほぼ全体が無音です"],
  ["it is a steady tone, which sounds the same at every moment", "変化のない連続音です"],
  ["nothing is recorded there", "その範囲に録音がありません"],
  ["there is no such file", "ファイルがありません"],
  ["note", "メモ"],
  ["hold", "保全"],
  ["Sign in to add or remove a note", "メモの追加と削除にはサインインが必要です"],
  ["Only its author or an admin may remove a note", "メモを削除できるのは作成者と管理者だけです"],
  ["A note needs some text", "メモの内容を入力してください"],
  ["The text of a {term} may be {most} characters at most", "{term}の内容は {most} 文字までです"],
  ["A {term} must lie between the years 1970 and 9998", "{term}の範囲は 1970〜9998 年にしてください"],
  [
    "A channel may have {most} {term}s at most. Remove some first",
    "{term}は 1 チャンネルにつき {most} 件までです。不要なものを削除してください",
  ],
  ["Cannot save the {term}", "{term}を保存できません"],
  ['There is no {term} "{name}"', "{term}「{name}」はありません"],
];
