import type { AlarmKind } from "../alarm_sink.ts";
import type { Pair } from "./template.ts";

/** The words of an alarm or a note. They never name the channel, since the heading does. */
export interface Wording {
  /** The heading's subject, where the alarm's own is only a fixed word. */
  readonly about?: Pair;
  readonly says: Pair;
  /** What to do. It is left out once the alarm is over. */
  readonly advice?: Pair;
}

/** The alarms, by their kind and, after a dot, their case. Keys are stored, so keep them and their slots. */
export const ALARM_WORDS = {
  "source-lost": {
    says: ["No audio comes in ({cause}).", "音声が入力されていません（{cause}）。"],
    advice: [
      "Check the cable, the sound card or the stream. Recording resumes by itself.",
      "ケーブル、サウンドカード、配信元を確認してください。入力が戻れば録音は自動で再開します。",
    ],
  },
  "source-lost.crash": {
    says: [
      "The recorder failed and is started again ({cause}).",
      "録音処理が異常終了したため、再起動しています（{cause}）。",
    ],
    advice: [
      "If this alarm stays, read the log and restart aircheck.",
      "復旧しない場合はログを確認し、aircheck を再起動してください。",
    ],
  },
  "source-lost.mirror": {
    says: ["There is nothing to mirror ({cause}).", "ミラーする音声がありません（{cause}）。"],
    advice: [
      "Check the recorders and the network to them.",
      "ミラー元の録音機とネットワークを確認してください。",
    ],
  },
  "recording-stalled": {
    says: [
      "Nothing has been stored for {duration}, so recording is started again.",
      "{duration}にわたり録音データが保存されていないため、録音を再起動します。",
    ],
    advice: [
      "If this alarm stays, check the source and the disk.",
      "復旧しない場合は、入力とディスクを確認してください。",
    ],
  },
  "write-error": {
    says: ["No folder takes the audio ({cause}).", "どの録音フォルダにも書き込めません（{cause}）。"],
    advice: [
      "Check at once that the disk is connected, writable and not full.",
      "至急、ディスクの接続、書き込み権限、空き容量を確認してください。",
    ],
  },
  "write-error.folder": {
    says: ["Cannot record into {folder} ({cause}).", "{folder} に録音できません（{cause}）。"],
    advice: [
      "Check that disk. Recording goes on in another folder.",
      "このディスクを確認してください。録音は別のフォルダで続いています。",
    ],
  },
  "write-error.mirror": {
    says: ["The mirror cannot be written ({cause}).", "ミラーを書き込めません（{cause}）。"],
    advice: [
      "Check that the disk is connected, writable and not full.",
      "ディスクの接続、書き込み権限、空き容量を確認してください。",
    ],
  },
  "dead-air": {
    says: [
      "The level has been below {level} dBFS for {duration}.",
      "{level} dBFS 未満の状態が{duration}続いています。",
    ],
    advice: [
      "Listen to the output, and check the playout and the input.",
      "放送を聴いて、送出と入力を確認してください。",
    ],
  },
  "dead-air.stored": {
    says: [
      "The level was below {level} dBFS for {duration} from {from}.",
      "{from} から{duration}以上、{level} dBFS 未満でした。",
    ],
    advice: ["Check the input of the machine that records it.", "録音している機器の入力を確認してください。"],
  },
  "wrong-audio": {
    says: ["The audio differs from that of {reference}.", "{reference} と音声が一致しません。"],
    advice: [
      "Listen to both, and check the link to the transmitter and any backup player.",
      "両方を聴き比べて、送信所への回線と予備送出を確認してください。",
    ],
  },
  "files-stalled": {
    says: ["No audio has arrived for {duration}.", "{duration}にわたり音声が届いていません。"],
    advice: [
      "Check the program that records it, and the way to its folder.",
      "録音しているプログラムと、フォルダへの接続を確認してください。",
    ],
  },
  "files-stalled.fault": {
    says: [
      "No audio has arrived for {duration} ({cause}).",
      "{duration}にわたり音声が届いていません（{cause}）。",
    ],
    advice: [
      "Check the program that records it, and the way to its folder.",
      "録音しているプログラムと、フォルダへの接続を確認してください。",
    ],
  },
  "audio-unreadable": {
    says: [
      "The audio from {from} to {to} cannot be read ({cause}).",
      "{from} 〜 {to} の録音を読み出せません（{cause}）。",
    ],
    advice: ["Check that disk, peer or bucket.", "該当するディスク、ピア、バケットを確認してください。"],
  },
  "audio-unreadable.folder": {
    says: ["{folder} cannot be read ({cause}).", "{folder} を読み出せません（{cause}）。"],
    advice: ["Check that disk, peer or bucket.", "該当するディスク、ピア、バケットを確認してください。"],
  },
  "audio-damaged": {
    says: [
      "The audio from {from} to {to} is damaged ({cause}).",
      "{from} 〜 {to} の録音が破損しています（{cause}）。",
    ],
    advice: ["Heal it from another recorder or a backup.", "別の録音機かバックアップから補完してください。"],
  },
  "checksum-failed": {
    says: ["{file} no longer reads as it was recorded.", "{file} の内容が録音時と異なります。"],
    advice: [
      "Check the disk. If this alarm stays, the events say why: put a good copy in its place.",
      "ディスクを確認してください。復旧しない場合はイベントで原因を確認し、正常なコピーに置き換えてください。",
    ],
  },
  "disk-low": {
    says: ["{free} of {total} is free.", "空き容量は {total} 中 {free} です。"],
    advice: ["Make room on this disk.", "このディスクの空き容量を増やしてください。"],
  },
  "disk-low.recording": {
    says: [
      "{free} of {total} is free, enough for {duration}.",
      "空き容量は {total} 中 {free} で、あと{duration}録音できます。",
    ],
    advice: ["Make room, or keep fewer days.", "空き容量を増やすか、保存日数を減らしてください。"],
  },
  "retention-failed": {
    says: [
      "Old recordings are not being deleted as they should ({cause}).",
      "古い録音を設定どおりに削除できません（{cause}）。",
    ],
    advice: ["Mend this before the disk fills.", "ディスクがいっぱいになる前に対処してください。"],
  },
  "retention-short": {
    says: [
      "keep_free is deleting recordings that are younger than {days} days.",
      "空き容量の確保（keep_free）のため、保存日数 {days} 日に満たない録音を削除しています。",
    ],
    advice: [
      "Make room on the disk of {folder}, or lower keep_days.",
      "{folder} のディスクの空き容量を増やすか、keep_days を減らしてください。",
    ],
  },
  "retention-short.soon": {
    says: [
      "The disk of {folder} holds {held} days, not the {days} to keep. Deleting begins in {left} days.",
      "{folder} のディスクには {held} 日分しか入らず、保存日数 {days} 日に足りません。あと {left} 日で削除が始まります。",
    ],
    advice: ["Make room, or lower keep_days.", "空き容量を増やすか、keep_days を減らしてください。"],
  },
  "retention-fast": {
    says: [
      "keep_free is deleting at least {factor} times as fast as audio is recorded.",
      "空き容量の確保（keep_free）のため、録音の {factor} 倍以上の速さで削除しています。",
    ],
    advice: [
      "Find what is filling the disk of {folder}.",
      "{folder} のディスクを圧迫している原因を調べてください。",
    ],
  },
  "clock-wrong": {
    about: ["PC clock", "PC の時計"],
    says: [
      "The clock reads {time}, which cannot be right.",
      "時計が {time} を示しており、明らかに誤っています。",
    ],
    advice: [
      "Set the clock. Until then, recordings get wrong times.",
      "時計を合わせてください。それまでの録音には誤った時刻が付きます。",
    ],
  },
  "clock-wrong.since-stop": {
    about: ["PC clock", "PC の時計"],
    says: [
      "The clock reads {time}, but it read {from} when aircheck last ran.",
      "時計は {time} を示していますが、前回の動作時は {from} でした。",
    ],
    advice: [
      "Set the clock, or restart aircheck if it is right.",
      "時計を合わせてください。時計が正しい場合は aircheck を再起動してください。",
    ],
  },
  "master-clock-lost": {
    about: ["Time signal", "時刻信号"],
    says: ["The time is not being corrected ({cause}).", "時刻較正ができません（{cause}）。"],
    advice: ["Check the master clock and its cable.", "親時計とケーブルを確認してください。"],
  },
  "merge-failed": {
    says: ["The run of {time} failed ({cause}).", "{time} の回を作成できませんでした（{cause}）。"],
    advice: [
      "Mend the cause, then make it again on the programmes page.",
      "原因を取り除いてから、番組のページで作り直してください。",
    ],
  },
  "merge-failed.all": {
    about: ["All programmes", "すべての番組"],
    says: ["None can be made ({cause}).", "番組を切り出せません（{cause}）。"],
    advice: [
      "Check the [merge] settings and their folder.",
      "[merge] の設定と保存先フォルダを確認してください。",
    ],
  },
  "publish-failed": {
    about: ["Distribution site", "配信サイト"],
    says: ["The site is not up to date ({cause}).", "サイトを更新できません（{cause}）。"],
    advice: [
      "Check its folder and its host. aircheck keeps trying.",
      "出力先フォルダとアップロード先を確認してください。自動で再試行します。",
    ],
  },
  "disc-failed": {
    says: [
      "The disc of {name} was not made ({cause}).",
      "{name} のディスクを作成できませんでした（{cause}）。",
    ],
    advice: [
      "Check the robot and its blank discs, then remove the job's .ERR file from the hot folder.",
      "デュプリケーターと空ディスクを確認し、ホットフォルダからこのジョブの .ERR ファイルを削除してください。",
    ],
  },
  "backup-failed": {
    says: [
      "The scheduled backup did not finish ({cause}).",
      "自動バックアップが完了しませんでした（{cause}）。",
    ],
    advice: [
      "Check that the backup disk is connected and has room. aircheck tries again.",
      "バックアップ先の接続と空き容量を確認してください。自動で再試行します。",
    ],
  },
  "replication-failed.heal": {
    says: ["Gaps cannot be healed ({cause}).", "欠落を補完できません（{cause}）。"],
    advice: [
      "Check the other recorder and the network to it.",
      "補完元の録音機とネットワークを確認してください。",
    ],
  },
  "replication-failed.ship": {
    says: [
      "Recordings cannot be shipped to {folder} ({cause}).",
      "録音を {folder} に転送できません（{cause}）。",
    ],
    advice: ["Check that it can be reached and has room.", "転送先の接続と空き容量を確認してください。"],
  },
  "replication-failed.mirror": {
    says: ["The mirror may be incomplete ({cause}).", "ミラーが不完全になるおそれがあります（{cause}）。"],
    advice: [
      "Check the recorders and the network to them.",
      "ミラー元の録音機とネットワークを確認してください。",
    ],
  },
  "export-failed": {
    says: ["The clip was not written ({cause}).", "音声を書き出せませんでした（{cause}）。"],
    advice: [
      "Check the export folder, and download that clip from the player.",
      "書き出し先フォルダを確認し、該当の音声はプレーヤーからダウンロードしてください。",
    ],
  },
  "contact-lost.export": {
    says: ["The export contact cannot be read ({cause}).", "書き出し用の接点を読み取れません（{cause}）。"],
    advice: ["Check the USB box and its cable.", "USB 接点ボックスとケーブルを確認してください。"],
  },
  "contact-lost.relay": {
    about: ["Alarm relay", "警報リレー"],
    says: ["It cannot be switched ({cause}).", "接点を制御できません（{cause}）。"],
    advice: ["Check the USB box and its cable.", "USB 接点ボックスとケーブルを確認してください。"],
  },
  "log-failed": {
    says: ['The log "{name}" cannot be written ({cause}).', "ログ「{name}」を書き込めません（{cause}）。"],
    advice: ["Check the folder {folder}.", "フォルダ {folder} を確認してください。"],
  },
  "log-failed.contact": {
    says: [
      'The contact of the log "{name}" cannot be read ({cause}).',
      "ログ「{name}」の接点を読み取れません（{cause}）。",
    ],
    advice: ["Check the USB box and its cable.", "USB 接点ボックスとケーブルを確認してください。"],
  },
  "notify-failed": {
    says: ["Alarms cannot be sent ({cause}).", "警報を送信できません（{cause}）。"],
    advice: [
      "Check its settings under [alarms], and the network.",
      "[alarms] の設定とネットワークを確認してください。",
    ],
  },
  "notify-failed.heartbeat": {
    about: ["Heartbeat", "死活監視"],
    says: ["It cannot be sent ({cause}).", "送信できません（{cause}）。"],
    advice: [
      "Check alarms.heartbeat.url, and the network.",
      "alarms.heartbeat.url とネットワークを確認してください。",
    ],
  },
  "work-stalled": {
    says: ["It has hung for {duration}.", "{duration}にわたり応答がありません。"],
    advice: [
      "Look for a disk or share that does not answer.",
      "応答しないディスクや共有フォルダがないか確認してください。",
    ],
  },
  "start-failed.web": {
    about: ["Web server", "Web サーバー"],
    says: ["It cannot start ({cause}).", "起動できません（{cause}）。"],
    advice: [
      "Recording goes on. Mend this, and it starts by itself.",
      "録音は続いています。原因を取り除けば自動で起動します。",
    ],
  },
  "start-failed.encoder": {
    about: ["Encoder", "エンコーダー"],
    says: [
      "Recording uses lamejs, which is slower ({cause}).",
      "低速な lamejs で録音しています（{cause}）。",
    ],
    advice: [
      "Install the encoder, and restart aircheck.",
      "エンコーダーをインストールし、aircheck を再起動してください。",
    ],
  },
  "start-failed.services": {
    about: ["Services", "各種機能"],
    says: ["Only recording and alarms run ({cause}).", "録音と警報だけが動作しています（{cause}）。"],
    advice: ["Mend this. aircheck keeps trying.", "原因を取り除いてください。自動で再試行します。"],
  },
  "settings-refused": {
    about: ["Settings file", "設定ファイル"],
    says: ["It was not applied ({cause}).", "適用できませんでした（{cause}）。"],
    advice: ["Mend the file, and reload it.", "ファイルを修正して、再読み込みしてください。"],
  },
  "state-failed.stand-in": {
    about: ["state_dir", "state_dir"],
    says: [
      "Nobody can sign in, and programmes and backups wait ({cause}).",
      "サインインできず、番組の切り出しとバックアップも止まっています（{cause}）。",
    ],
    advice: ["Recording goes on. Check this disk.", "録音は続いています。このディスクを確認してください。"],
  },
  "state-failed.removed": {
    about: ["state_dir", "state_dir"],
    says: ["{file} was removed or replaced.", "{file} が削除されたか、置き換えられました。"],
    advice: [
      "Check this disk. aircheck opens the database again.",
      "このディスクを確認してください。データベースは自動で開き直します。",
    ],
  },
  "state-failed.corrupt": {
    about: ["state_dir", "state_dir"],
    says: [
      "The database was corrupt, and is set aside as {file}.",
      "データベースが破損していたため、{file} に退避しました。",
    ],
    advice: [
      "Restore a copy, or add the users again. Then move that file away to clear this alarm.",
      "コピーから復元するか、ユーザーを登録し直してください。退避したファイルを別の場所に移すと警報は解除されます。",
    ],
  },
  "state-failed": {
    about: ["state_dir", "state_dir"],
    says: ["{file} cannot be used ({cause}).", "{file} を使用できません（{cause}）。"],
    advice: [
      "Recording goes on. Check its disk, and close any program that has it open.",
      "録音は続いています。ディスクを確認し、このファイルを開いているプログラムを終了してください。",
    ],
  },
} as const satisfies { [Key in AlarmKind | `${AlarmKind}.${string}`]?: Wording & { advice: Pair } };
