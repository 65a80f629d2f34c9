import { messages } from "../ui/messages.ts";

/** The backup page's words. */
export const t = messages({
  adminsOnly: ["Backups are for admins.", "バックアップは管理者のみ操作できます。"],
  newBackup: ["New backup", "新しいバックアップ"],
  channel: ["Channel", "チャンネル"],
  from: ["First day", "開始日"],
  to: ["Last day", "終了日"],
  dest: ["Destination", "転送先"],
  destHint: [
    (places: string) => `Allowed: anywhere within ${places}. Each channel needs its own folder.`,
    (places: string) => `指定できる場所: ${places} の中。チャンネルごとにフォルダを分けてください。`,
  ],
  noPlaces: [
    "No destination is set, so a backup cannot be made here yet.",
    "転送先が未設定のため、まだバックアップできません。",
  ],
  howToAllow: [
    "Only the settings file can say where backups may go. Add lines like these with your own folder, then press “Reload the file” under Settings.",
    "転送先にできる場所は設定ファイルでのみ指定できます。フォルダを書き換えて次のような行を追加し、「設定」で「ファイルを再読み込み」を押してください。",
  ],
  toSettings: ["Open Settings", "設定を開く"],
  noChannels: ["There are no channels to back up.", "バックアップするチャンネルがありません。"],
  neighbours: ["Add one recording on each side", "前後 1 ファイルを追加"],
  readBack: ["Read each copy back and compare it", "コピーを読み戻して照合する"],
  logs: ["Copy the as-run logs", "送出ログをコピーする"],
  list: ["List the files", "ファイルを一覧"],
  start: ["Start the backup", "バックアップ開始"],
  stop: ["Stop", "中断"],
  files: ["Files", "ファイル"],
  file: ["File", "ファイル"],
  starts: ["Start", "開始時刻"],
  size: ["Size", "サイズ"],
  atDest: ["At the destination", "転送先の状態"],
  new: ["Not yet", "未コピー"],
  present: ["Already there", "コピー済み"],
  different: ["A different file", "内容が異なる"],
  noFiles: ["These days have no files.", "この期間のファイルはありません。"],
  chosen: [
    (count: number, size: string) => `${count} chosen, ${size} to copy`,
    (count: number, size: string) => `${count} 件を選択、コピー量 ${size}`,
  ],
  free: [(size: string) => `${size} free`, (size: string) => `空き容量 ${size}`],
  latest: ["Latest backup", "直近のバックアップ"],
  progress: ["Progress", "進行状況"],
  running: ["Running", "実行中"],
  done: ["Done", "完了"],
  failed: ["Failed", "失敗"],
  stopped: ["Stopped", "中断しました"],
  counts: [
    (copied: number, present: number) => `${copied} copied, ${present} already there`,
    (copied: number, present: number) => `コピー ${copied} 件、コピー済み ${present} 件`,
  ],
  history: ["History", "履歴"],
  noHistory: ["No backup has been completed yet.", "完了したバックアップはまだありません。"],
  finished: ["Finished", "完了日時"],
  days: ["Days", "期間"],
  startedBy: ["Started by", "実行元"],
  command: ["Command", "コマンド"],
  console: ["Console", "コンソール"],
  schedule: ["Schedule", "自動"],
  disc: ["a PTBurn disc", "PTBurn のディスク"],
  automatic: [
    (days: number, dest: string) => `Automatic: every ${days === 1 ? "day" : `${days} days`}, to ${dest}`,
    (days: number, dest: string) => `自動バックアップ: ${days} 日ごと、転送先は ${dest}`,
  ],
  notAutomatic: ["Automatic backups are off.", "自動バックアップは無効です。"],
});

/** One day, or the first and the last. */
export function daysText({ from, to }: { from: string; to: string }): string {
  return from === to ? from : `${from} – ${to}`;
}
