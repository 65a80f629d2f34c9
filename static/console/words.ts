// Words that several of the console's pages use.
import { messages } from "../ui/messages.ts";

/** The roles, by their names in the API. */
export const roleNames = messages({
  listener: ["Listener", "リスナー"],
  admin: ["Admin", "管理者"],
});

const kinds: Readonly<Record<string, string>> = messages({
  "source-lost": ["Source lost", "入力断"],
  "recording-stalled": ["Nothing is being stored", "録音データ未保存"],
  "start-failed": ["A part did not start", "一部機能の起動失敗"],
  "state-failed": ["State database fault", "状態データベース障害"],
  "settings-refused": ["Settings refused", "設定の適用失敗"],
  "dead-air": ["Dead air", "無音"],
  "audio-unreadable": ["Audio cannot be read", "録音を読み出せません"],
  "audio-damaged": ["Damaged audio", "録音の破損"],
  "clock-wrong": ["Wrong clock", "時計の異常"],
  "wrong-audio": ["Wrong audio on air", "放送内容の不一致"],
  "files-stalled": ["No new files", "ファイル未着"],
  "disk-low": ["Disk low", "ディスク残量低下"],
  "write-error": ["Write error", "書き込みエラー"],
  "master-clock-lost": ["Master clock lost", "親時計の信号断"],
  "merge-failed": ["Programme failed", "番組の切り出し失敗"],
  "publish-failed": ["Publishing failed", "配信失敗"],
  "disc-failed": ["Backup disc failed", "バックアップディスク作成失敗"],
  "backup-failed": ["Backup failed", "バックアップ失敗"],
  "replication-failed": ["Replication failed", "複製失敗"],
  "checksum-failed": ["Recording fails its checksum", "録音ファイルのチェックサム不一致"],
  "export-failed": ["Contact export failed", "接点書き出し失敗"],
  "log-failed": ["Log not kept", "ログの記録に失敗"],
  "contact-lost": ["Contact box lost", "接点ボックス切断"],
  "notify-failed": ["Notification failed", "通知失敗"],
  "work-stalled": ["Background work hangs", "バックグラウンド処理の停止"],
  "retention-failed": ["Deleting failed", "自動削除失敗"],
  "retention-short": ["Disk too small for the days to keep", "保存日数に容量不足"],
  "retention-fast": ["Deleting too fast", "自動削除が異常に速い"],
  "backup": ["Backup", "バックアップ"],
  "checksum-link": ["Checksum chain", "チェックサムの連鎖"],
  "contact-export": ["Contact export", "接点書き出し"],
  "repaired": ["Recording repaired", "録音ファイルの修復"],
  "not-repaired": ["Recording not repaired", "録音ファイルの修復不可"],
  "healed": ["Gap healed", "欠落の補完"],
  "mirror-caught-up": ["Mirror caught up", "ミラー同期完了"],
  "mirror-switched": ["Mirror switched", "ミラー元の切替"],
  "time-doubtful": ["Doubtful time", "時刻が不確か"],
  "clock-step": ["Clock step", "時刻の跳び"],
  "folder-changed": ["Folder changed", "録音フォルダ切替"],
  "recording-started": ["Recording started", "録音開始"],
  "recording-stopped": ["Recording stopped", "録音停止"],
  "worker-restarted": ["Recorder restarted", "録音処理の再起動"],
});

/** A kebab-case word from the API as it stands in `names`, or else as plain words. */
export function nameIn(names: Readonly<Record<string, string>>, word: string): string {
  return names[word] ?? word.replaceAll("-", " ").replace(/^./, (letter) => letter.toUpperCase());
}

/** What an alarm or event of this kind is called. */
export function kindName(kind: string): string {
  return nameIn(kinds, kind);
}

/** The kinds that have a name. */
export const KINDS: readonly string[] = Object.keys(kinds);
