import type { Wording } from "./alarms.ts";

/** The events that need no action, keyed as the alarms are. */
export const NOTE_WORDS = {
  "test": {
    about: ["Alarms", "警報"],
    says: ["{user} is testing that alarms arrive.", "{user} による警報通知のテストです。"],
  },
  "recording-started": {
    says: ["Recording was started.", "録音を開始しました。"],
  },
  "recording-stopped": {
    says: ["Recording was stopped.", "録音を停止しました。"],
  },
  "folder-changed": {
    says: ["Recording now goes into {folder}.", "録音先を {folder} に切り替えました。"],
  },
  "folder-changed.fault": {
    says: ["Recording now goes into {folder} ({cause}).", "録音先を {folder} に切り替えました（{cause}）。"],
  },
  "time-doubtful.clock": {
    says: [
      "Times from {from} are doubtful: the clock stepped or is wrong.",
      "時計が跳んだか誤っているため、{from} 以降の時刻は不確かです。",
    ],
  },
  "time-doubtful.timing": {
    says: [
      "Times from {from} are doubtful: the source did not keep time.",
      "入力のタイミングが乱れたため、{from} 以降の時刻は不確かです。",
    ],
  },
  "clock-step.forward": {
    about: ["PC clock", "PC の時計"],
    says: [
      "It stepped forward by {duration}, and now reads {time}.",
      "{duration}進み、{time} になりました。",
    ],
  },
  "clock-step.back": {
    about: ["PC clock", "PC の時計"],
    says: ["It stepped back by {duration}, and now reads {time}.", "{duration}戻り、{time} になりました。"],
  },
  "contact-export": {
    says: ["Exported {file}.", "{file} を書き出しました。"],
  },
  "contact-export.partial": {
    says: ["Exported {file}, with {duration} missing.", "{file} を書き出しました（{duration}の欠落あり）。"],
  },
  "healed": {
    says: [
      "Filled {duration} between {from} and {to} from {donors}.",
      "{from} 〜 {to} の欠落 {duration}を {donors} から補完しました。",
    ],
  },
  "backup": {
    says: ["Backed up {from} to {to}.", "{from} 〜 {to} をバックアップしました。"],
  },
  "backup.empty": {
    says: [
      "Nothing is recorded from {from} to {to}, so there is no backup.",
      "{from} 〜 {to} は録音がないため、バックアップしませんでした。",
    ],
  },
  "mirror-caught-up": {
    says: ["Caught up on {duration}.", "未取得だった音声（{duration}）を取得しました。"],
  },
  "mirror-switched": {
    says: ["Now copying from {donor}.", "ミラー元を {donor} に切り替えました。"],
  },
  "checksum-link": {
    says: ["The latest link of {folder} is {link}", "{folder} の最新の連鎖値は {link} です。"],
  },
  "repaired": {
    says: [
      "Repaired {file} from {donor}. The damaged file is kept in {folder}.",
      "{file} を {donor} から修復しました。破損したファイルは {folder} に残しています。",
    ],
  },
  "not-repaired": {
    says: [
      "{file} {term}, and stays as it is ({cause}).",
      "{file} を修復できませんでした（{term}。{cause}）。",
    ],
  },
} as const satisfies Record<string, Wording>;
